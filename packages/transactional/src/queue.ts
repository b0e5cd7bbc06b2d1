import { error, ok, type Result } from "@mon/core";
import type { Signal } from "@mon/core/async";
import { busy } from "./errors.js";

/** How a waiter may leave the queue. */
export interface Patience {
  readonly signal?: Signal | undefined;
  readonly cancellable?: boolean | undefined;
  readonly wait?: number | undefined;
}

interface Waiter {
  grant: () => void;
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
  take(patience?: Patience): Result<void, unknown> | Promise<Result<void, unknown>> {
    const signal = patience?.cancellable === false ? undefined : patience?.signal;
    if (signal?.aborted) return error(signal.reason);
    if (this.#free > 0) {
      this.#free--;
      this.#taken++;
      return ok();
    }
    if (patience?.wait === 0) return error(busy(0));
    return new Promise((resolve) => {
      const leave = () => {
        this.#remove(waiter);
        resolve(error(signal?.reason));
      };
      const grant = () => {
        signal?.removeEventListener("abort", leave);
        resolve(ok());
      };
      const waiter: Waiter = { grant, previous: this.#last, next: undefined };
      if (this.#last) this.#last.next = waiter;
      else this.#first = waiter;
      this.#last = waiter;
      signal?.addEventListener("abort", leave, { once: true });
    });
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
