import { type Matcher, matches } from "../matcher.js";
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

/**
 * Decides whether to run again after `error`, and if so calls `onRetry` and waits until that is due. It rejects on abort, and leaves no timer.
 * `wants` has the last word: it gets the answer of `when`, or `undefined` if there is no `when`.
 */
export type RetryPolicy = (
  error: unknown,
  attempt: number,
  scope: Scope,
  wants: (matched: unknown) => unknown,
) => Promise<unknown>;

/** Checks retry options and fills in their defaults. */
export const retryPolicy = (options: RetryOptions<unknown>, firstDelay: number): RetryPolicy => {
  checkOptions("retry", options);
  const { attempts = 3, delay = firstDelay, factor = 2, maxDelay = 30_000, jitter = true, when, onRetry = () => {} } = options;
  checkCount("retry: attempts", attempts);
  checkTime("retry: delay", delay);
  checkTime("retry: maxDelay", maxDelay);
  checkOption("retry: factor", factor, typeof factor === "number" && factor >= 0, "a number from 0");
  checkOption("retry: jitter", jitter, typeof jitter === "boolean", "a boolean");
  checkOption("retry: onRetry", onRetry, typeof onRetry === "function", "a function");
  checkOption("retry: when", when, !when || typeof when === "string" || typeof when === "function", "a string or a function");

  let rested = performance.now();
  return async (error, attempt, scope, wants) => {
    if (attempt >= attempts) return;
    scope.check();
    if (!wants(when && !!(await scope.race(matches(when, error))))) return;
    await scope.race(onRetry(error, attempt));
    const wait = delay && Math.min(maxDelay, delay * factor ** (attempt - 1)) * (jitter ? Math.random() : 1);
    let timer: ReturnType<typeof setTimeout> | undefined;
    // Retries with no delay run on microtasks, which would starve the very timer or I/O that is meant to stop them.
    if (wait || performance.now() - rested > 9) {
      await scope.race(new Promise((resolve) => (timer = setTimeout(resolve, wait)))).finally(() => clearTimeout(timer));
      rested = performance.now();
    }
    return true;
  };
};
