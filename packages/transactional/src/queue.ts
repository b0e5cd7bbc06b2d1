import { error, toError, type Result } from "@mon/core";
import type { Signal } from "@mon/core/async";
import { busy } from "./errors.js";

/** How a waiter may leave the queue. */
export interface Patience {
  readonly signal?: Signal | undefined;
  readonly cancellable?: boolean | undefined;
  readonly wait?: number | undefined;
}

/** Nothing for a grant, as a promise resolves faster with that than with an object, and else the refusal. */
type Answer = Result<never, unknown> | undefined;

interface Waiter {
  grant: (answer?: Answer) => void;
  previous: Waiter | undefined;
  next: Waiter | undefined;
}

/** Hands out permits first come, first served. The waiters are doubly linked, so that joining and leaving take constant time. */
export class Queue {
  #free: number;
  #taken = 0;
  #first: Waiter | undefined;
  #last: Waiter | undefined;

  constructor(permits = 1) {
    this.#free = permits;
  }

  /** Tells whether no permit is held, and so nobody waits. */
  get idle(): boolean {
    return this.#taken === 0;
  }

  /** Takes a permit: at once, or once those ahead have had theirs. It fails if the signal aborts, or `wait` is 0 and none is free. */
  take(patience?: Patience): Answer | Promise<Answer> {
    const signal = patience?.cancellable === false ? undefined : patience?.signal;
    if (signal?.aborted) return error(toError(signal.reason));
    if (this.#free > 0) {
      this.#free--;
      this.#taken++;
      return undefined;
    }
    if (patience?.wait === 0) return error(busy(0));
    return new Promise((resolve) => {
      const waiter: Waiter = { grant: resolve, previous: this.#last, next: undefined };
      if (this.#last) this.#last.next = waiter;
      else this.#first = waiter;
      this.#last = waiter;
      if (signal) this.#leaveOnAbort(waiter, signal);
    });
  }

  #leaveOnAbort(waiter: Waiter, signal: Signal): void {
    const { grant } = waiter;
    const leave = () => {
      this.#remove(waiter);
      grant(error(toError(signal.reason)));
    };
    signal.addEventListener("abort", leave, { once: true });
    waiter.grant = () => {
      signal.removeEventListener("abort", leave);
      grant();
    };
  }

  /** Hands a permit straight to the next waiter, so that no newcomer overtakes it. */
  give(): void {
    if (this.idle) throw new TypeError("unlock: the lock is not held");
    const waiter = this.#first;
    if (waiter) {
      this.#remove(waiter);
      waiter.grant();
    } else {
      this.#free++;
      this.#taken--;
    }
  }

  #remove({ previous, next }: Waiter): void {
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
  }
}
