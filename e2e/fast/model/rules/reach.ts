// The model of aborts. It reads no signal of mon's: it knows who was told to stop, and how far that must reach.
import type { Stage } from "../stage.js";

/** A real timer can fire this many milliseconds early. */
const earliness = 2;

/** A stretch of work that one abort reaches. */
export class Reach {
  /** The retries directly in it that have failed an attempt, and have not ended. */
  readonly failingRetries = new Set<unknown>();
  readonly #world: Stage;
  /** An abort of these must arrive here. */
  readonly #bound: Reach[] = [];
  /** An abort of these may. */
  readonly #loose: Reach[] = [];
  #deadline = Infinity;
  #abortedAt = Infinity;
  #isSuspect = false;

  constructor(world: Stage, parent?: Reach) {
    this.#world = world;
    if (parent) this.follow(parent);
  }

  follow(parent: Reach): void {
    this.#bound.push(parent);
  }

  followLoosely(parent: Reach): void {
    this.#loose.push(parent);
  }

  /** Starts a time limit. */
  limit(milliseconds: number | undefined): void {
    this.#deadline = this.#world.clock.now() + (milliseconds ?? Infinity);
  }

  abort(): void {
    this.#abortedAt = Math.min(this.#abortedAt, this.#world.clock.now());
  }

  /** Notes something that entitles mon to abort the work, at a moment that the model cannot name. */
  suspect(): void {
    this.#isSuspect = true;
  }

  /** The time at which the work had to stop, or is going to. */
  get dueAt(): number {
    return Math.min(this.#abortedAt, this.#deadline, ...this.#bound.map((parent) => parent.dueAt));
  }

  get mustBeAborted(): boolean {
    const { clock } = this.#world;
    if (this.#abortedAt !== Infinity || (clock.isExact && clock.now() > this.#deadline)) return true;
    return this.#bound.some((parent) => parent.mustBeAborted);
  }

  get mayBeAborted(): boolean {
    const { clock, leased } = this.#world;
    if (this.#isSuspect || this.#abortedAt !== Infinity || leased.hasLostOne) return true;
    if (clock.now() + (clock.isExact ? 0 : earliness) >= this.#deadline) return true;
    return [...this.#bound, ...this.#loose].some((parent) => parent.mayBeAborted);
  }
}
