import { error, toError } from "@mon/core";
import { checkTime, type Signal, whenAborted } from "@mon/core/async";
import { busy } from "./errors.js";
import type { Answer, AnyQueue, Patience } from "./protocol.js";

interface Waiter {
  grant: (answer?: Answer) => void;
  previous: Waiter | undefined;
  next: Waiter | undefined;
}

/** Hands out permits first come, first served. The waiters are doubly linked, so that joining and leaving take constant time. */
export class Queue implements AnyQueue {
  #free: number;
  #taken = 0;
  #first: Waiter | undefined;
  #last: Waiter | undefined;

  constructor(permits = 1) {
    this.#free = permits;
  }

  get idle(): boolean {
    return this.#taken === 0;
  }

  /** It fails if the signal aborts, or no permit comes within `wait`. */
  take(patience?: Patience): Answer | Promise<Answer> {
    const signal = patience?.cancellable === false ? undefined : patience?.signal;
    const wait = patience?.wait;
    if (wait !== undefined) checkTime("lock: wait", wait);
    if (signal?.aborted) return error(toError(signal.reason));
    if (this.#free > 0) {
      this.#free--;
      this.#taken++;
      return undefined;
    }
    if (wait === 0) return error(busy(0));
    return new Promise((resolve) => {
      const waiter: Waiter = { grant: resolve, previous: this.#last, next: undefined };
      if (this.#last) this.#last.next = waiter;
      else this.#first = waiter;
      this.#last = waiter;
      if (signal || wait) this.#limitWait(waiter, signal, wait);
    });
  }

  #limitWait(waiter: Waiter, signal: Signal | undefined, wait: number | undefined): void {
    const { grant } = waiter;
    const refuse = (reason: unknown) => {
      this.#remove(waiter);
      waiter.grant(error(toError(reason)));
    };
    const timer = wait === undefined ? undefined : setTimeout(() => refuse(busy(wait)), wait);
    const stopListening = signal && whenAborted(signal, () => refuse(signal.reason));
    waiter.grant = (answer) => {
      clearTimeout(timer);
      stopListening?.();
      grant(answer);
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
