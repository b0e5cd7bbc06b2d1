import type { Matcher } from "../matcher.js";
import { checkCount, checkOption, checkOptions, checkTime } from "./options.js";
import type { Scope } from "./scope.js";

/** How often, and how soon, failed work is run again. */
export interface RetryOptions<E = Error> {
  /** The most runs, the first one included. By default 3. */
  readonly attempts?: number | undefined;
  /** The first wait, in milliseconds. By default 100, and for a transaction 10. */
  readonly delay?: number | undefined;
  /** What each wait is multiplied by. By default 2. */
  readonly factor?: number | undefined;
  /** The longest wait, in milliseconds. By default 30,000. */
  readonly maxDelay?: number | undefined;
  /** Draws each wait uniformly from 0 to its delay. On by default. */
  readonly jitter?: boolean | undefined;
  /** The errors to retry. */
  readonly when?: Matcher<E> | undefined;
  /** Runs before each wait, with the error and the number of the attempt that failed. */
  readonly onRetry?: ((error: E, attempt: number) => unknown) | undefined;
}

/** Retry options that have been checked. */
export interface RetryPolicy {
  readonly attempts: number;
  readonly when: Matcher<unknown> | undefined;
  /** Calls `onRetry` and waits until the next attempt is due. It rejects on abort, and leaves no timer. */
  pause(error: unknown, attempt: number, scope: Scope): Promise<void>;
}

// Retries with no delay run on microtasks, which would starve the very timer or I/O that is meant to stop them.
const longestBurst = 10;

/** Checks retry options and fills in their defaults. */
export function retryPolicy(options: RetryOptions<unknown>, firstDelay: number): RetryPolicy {
  checkOptions("retry", options);
  const { attempts = 3, delay = firstDelay, factor = 2, maxDelay = 30_000, jitter = true, when, onRetry } = options;
  checkCount("retry: attempts", attempts);
  checkTime("retry: delay", delay);
  checkTime("retry: maxDelay", maxDelay);
  checkOption("retry: factor", factor, "number", factor >= 0 && factor < Infinity, "a finite number from 0");
  checkOption("retry: jitter", jitter, "boolean");
  if (when !== undefined && typeof when !== "string") checkOption("retry: when", when, "function", true, "a matcher");
  if (onRetry !== undefined) checkOption("retry: onRetry", onRetry, "function");

  let burstStart = 0;
  return {
    attempts,
    when,
    async pause(error, attempt, scope) {
      scope.check();
      await scope.race(onRetry?.(error, attempt));
      const wait = delay && Math.min(maxDelay, delay * factor ** (attempt - 1)) * (jitter ? Math.random() : 1);
      if (attempt === 1) burstStart = performance.now();
      if (!wait && performance.now() - burstStart < longestBurst) return;
      let timer: ReturnType<typeof setTimeout> | undefined;
      try {
        await scope.race(new Promise((resolve) => (timer = setTimeout(resolve, wait))));
      } finally {
        clearTimeout(timer);
        burstStart = performance.now();
      }
    },
  };
}
