import type { AnyPending } from "../protocol.js";

/** Counts work in progress, for one party that waits until there is none. */
export class Pending implements AnyPending {
  count = 0;
  #wake: (() => void) | undefined;

  add(): void {
    this.count++;
  }

  remove(): void {
    if (--this.count > 0) return;
    this.#wake?.();
    this.#wake = undefined;
  }

  /** Resolves when the count next falls to 0. */
  drained(): Promise<void> {
    return new Promise((resolve) => (this.#wake = resolve));
  }
}
