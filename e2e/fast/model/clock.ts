// The two clocks that a schedule can run on.
import { Random } from "./random.js";

/** What the test's own steps and statements wait on. */
export interface Clock {
  /** Says that timers are punctual, and that nothing else takes time. */
  readonly isExact: boolean;
  now(): number;
  /** Calls `then` later, unless the function that it gives is called first. */
  after(milliseconds: number, then: () => void): () => void;
  /**
   * Starts `work` and lets time pass until nothing is left to happen. Whenever all promises have settled it calls `onRest` with the
   * number of mon's timers, if it can count them.
   */
  run(work: () => void, isOver: () => boolean, onRest: (timers: number) => void): Promise<void>;
}

interface Timer {
  readonly due: number;
  readonly then: () => void;
  readonly isMons: boolean;
}

const settled = () => new Promise((resolve) => setImmediate(resolve));

/** No program sets nearly so many timers, unless it never ends. */
const mostTimers = 20_000;

/** Jumps from one timer to the next. While it runs, it stands in for the global timers, `performance.now` and `Math.random`. */
export class VirtualClock implements Clock {
  readonly isExact = true;
  readonly #timers = new Set<Timer>();
  #now = 0;

  now(): number {
    return this.#now;
  }

  after(milliseconds: number, then: () => void): () => void {
    const timer = this.#set(milliseconds, then, false);
    return () => this.#timers.delete(timer);
  }

  #set(milliseconds: number, then: () => void, isMons: boolean): Timer {
    const timer = { due: this.#now + milliseconds, then, isMons };
    this.#timers.add(timer);
    return timer;
  }

  async run(work: () => void, _isOver: () => boolean, onRest: (timers: number) => void): Promise<void> {
    const real = { setTimeout, clearTimeout, performance };
    const realRandom = Math.random;
    const jitter = new Random(1);
    Object.assign(globalThis, {
      setTimeout: (then: () => void, milliseconds = 0) => this.#set(milliseconds, then, true),
      clearTimeout: (timer: Timer) => this.#timers.delete(timer),
      performance: { now: () => this.#now },
    });
    Math.random = () => jitter.next();
    try {
      work();
      for (let fired = 0; fired < mostTimers; fired++) {
        await settled();
        const timers = [...this.#timers];
        onRest(timers.filter((timer) => timer.isMons).length);
        if (timers.length === 0) return;
        const next = timers.reduce((first, timer) => (timer.due < first.due ? timer : first));
        this.#timers.delete(next);
        this.#now = next.due;
        next.then();
      }
    } finally {
      Object.assign(globalThis, real);
      Math.random = realRandom;
    }
  }
}

/** How long a schedule may take on a real server before it counts as hanging. */
const patience = 20_000;

export class RealClock implements Clock {
  readonly isExact = false;
  readonly #timers = new Set<unknown>();

  now(): number {
    return performance.now();
  }

  after(milliseconds: number, then: () => void): () => void {
    const timer = setTimeout(() => {
      this.#timers.delete(timer);
      then();
    }, milliseconds);
    this.#timers.add(timer);
    return () => {
      clearTimeout(timer);
      this.#timers.delete(timer);
    };
  }

  async run(work: () => void, isOver: () => boolean, onRest: (timers: number) => void): Promise<void> {
    const deadline = this.now() + patience;
    work();
    do await new Promise((resolve) => setTimeout(resolve, 1));
    while ((this.#timers.size > 0 || !isOver()) && this.now() < deadline);
    onRest(0);
  }
}
