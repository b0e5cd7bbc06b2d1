/** Counts work in progress, for one party that waits until there is none. */
export class Pending {
  count = 0;
  #wake: (() => void) | undefined;

  add(): void {
    this.count++;
  }

  remove(): void {
    if (--this.count === 0) this.#wake?.();
  }

  /** Resolves when the count next falls to 0. */
  drained(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }
}
