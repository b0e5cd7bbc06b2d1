/** Draws the same values for the same seed. */
export class Random {
  #state: number;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** Gives a number from 0 up to 1. It is mulberry32, whose neighbouring seeds have nothing in common. */
  next(): number {
    this.#state = (this.#state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 15), this.#state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }

  below(limit: number): number {
    return Math.floor(this.next() * limit);
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<const T>(choices: readonly T[]): T {
    // The index is below the length.
    return choices[this.below(choices.length)] as T;
  }

  /** Picks a key, as often as its weight says. */
  weighted<Key extends string>(weights: Record<Key, number>): Key {
    // The keys are those of the type.
    const keys = Object.keys(weights) as Key[];
    return this.pick(keys.flatMap((key) => Array<Key>(weights[key]).fill(key)));
  }
}
