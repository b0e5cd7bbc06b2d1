import { passes } from "../check.js";
import { refuse } from "../describe.js";
import { type Matcher, matches } from "../matcher.js";
import { doubtsIn, listenForDoubts } from "./doubts.js";
import type { ExecuteOptions } from "./executable.js";
import { checkCount, checkOption, checkOptions, checkTime } from "./options.js";
import type { AnyResult, AnyScope, DoubtListener } from "./protocol.js";
import { settle } from "./settle.js";
import { explainTimeout, sleep } from "./time.js";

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
  /** The errors to retry. Work that may have committed runs again only if this is the very tag or class of the error that says so. */
  readonly when?: Matcher<E> | undefined;
  /** Runs before each wait, with the error and the number of the attempt that failed. */
  readonly onRetry?: ((error: E, attempt: number) => unknown) | undefined;
  /**
   * Gives the wait in milliseconds, such as a `Retry-After`, in place of backoff and jitter. `undefined`, `NaN` or a negative number
   * keeps the backoff, and one above `maxDelay` ends the retries.
   */
  readonly delayFor?: ((error: E, attempt: number) => number | undefined | PromiseLike<number | undefined>) | undefined;
}

/** Has the last word on a retry. It gets the answer of `when`, or `undefined` if there is no `when`. */
type Wants = (matched: boolean | undefined) => unknown;

/** The outcome of one attempt, with no `wants` if it must be the last. */
export interface Attempted {
  readonly result: AnyResult;
  readonly wants: Wants | undefined;
}

/** Work that can be run again. */
export interface Repeatable {
  readonly scope: AnyScope;
  readonly options: ExecuteOptions | undefined;
  /** Runs it once, and tells `onDoubt` of the doubts that it ends with. */
  attempt(onDoubt: DoubtListener): Promise<Attempted>;
  /** Gets the doubts of the last attempt. */
  onDoubt: DoubtListener;
}

/** Retries with no delay run on microtasks, which would starve the very timer or I/O that is meant to stop them. */
const longestWithoutRest = 9;

function checked(options: RetryOptions<unknown>, firstDelay: number) {
  checkOptions("retry", options);
  const { attempts = 3, delay = firstDelay, factor = 2, maxDelay = 30_000, jitter = true, when, onRetry, delayFor } = options;
  checkCount("retry: attempts", attempts);
  checkTime("retry: delay", delay);
  checkTime("retry: maxDelay", maxDelay);
  checkOption("retry: factor", factor, typeof factor === "number" && factor >= 0, "a number from 0");
  checkOption("retry: jitter", jitter, typeof jitter === "boolean", "a boolean");
  checkOption("retry: when", when, !when || typeof when === "string" || typeof when === "function", "a string or a function");
  checkOption("retry: onRetry", onRetry, onRetry === undefined || typeof onRetry === "function", "a function");
  checkOption("retry: delayFor", delayFor, delayFor === undefined || typeof delayFor === "function", "a function");
  return { attempts, delay, factor, maxDelay, jitter, when, onRetry, delayFor };
}

/** Retry options that have been checked, and the loop that follows them. */
export class Retry {
  readonly #options: ReturnType<typeof checked>;
  #restedAt: number | undefined;

  constructor(options: RetryOptions<unknown>, firstDelay: number) {
    this.#options = checked(options, firstDelay);
  }

  /** Runs the work until it succeeds or may not be run again. It rejects on an abort between attempts, and if a callback fails. */
  async run(work: Repeatable): Promise<AnyResult> {
    const { scope } = work;
    const doubts = new Set<Error>();
    const onDoubt = (doubt: Error) => doubts.add(doubt);
    let lastFailure: { error: unknown } | undefined;
    try {
      for (let number = 1; ; number++) {
        const { result, wants } = await listenForDoubts(onDoubt, () => work.attempt(onDoubt));
        if (result.ok) return result;
        if (!scope.aborted) lastFailure = result;
        if (!wants || !this.#overrides(doubts)) return result;
        if (!(await this.prepareNext(result.error, number, scope, wants, work.options))) return result;
        // Work that an attempt left running may have ended in doubt during the wait.
        if (!this.#overrides(doubts)) return result;
        doubts.clear();
      }
    } finally {
      if (scope.aborted && lastFailure) explainTimeout(scope.aborted, lastFailure.error);
      for (const doubt of doubts) work.onDoubt(doubt);
    }
  }

  /** Decides whether to run again after `error`, and if so calls `onRetry` and waits until that is due. It rejects on abort. */
  async prepareNext(error: unknown, attempt: number, scope: AnyScope, wants: Wants, options?: ExecuteOptions): Promise<boolean> {
    const { attempts, when, onRetry, maxDelay } = this.#options;
    if (attempt >= attempts) return false;
    scope.check();
    if (!this.#overrides(doubtsIn(error))) return false;
    const matched = when ? passes("retry: when", await scope.race(matches(when, error))) : undefined;
    if (!wants(matched)) return false;

    const wait = (await this.#askedDelay(error, attempt, scope)) ?? this.#backoff(attempt);
    if (wait > maxDelay) return false;
    const told = await scope.race(settle("retry: onRetry", () => onRetry?.(error, attempt), options));
    if (!told.ok) throw told.error;
    await this.#rest(wait, scope);
    return true;
  }

  /** Tells whether `when` is the very tag or class of each doubt, which is how a user says that the work is safe to repeat. */
  #overrides(doubts: Iterable<Error & { _tag?: string }>): boolean {
    const { when } = this.#options;
    const named = typeof when === "function" && "prototype" in when ? when.name : when;
    return [...doubts].every((doubt) => doubt._tag === named);
  }

  async #askedDelay(error: unknown, attempt: number, scope: AnyScope): Promise<number | undefined> {
    const { delayFor } = this.#options;
    const asked: unknown = await scope.race(delayFor?.(error, attempt));
    if (asked === undefined || asked === null) return undefined;
    if (typeof asked !== "number") return refuse("a number of milliseconds or undefined", asked, "retry: delayFor");
    return asked >= 0 ? asked : undefined;
  }

  #backoff(attempt: number): number {
    const { delay, factor, maxDelay, jitter } = this.#options;
    // The power overflows after many attempts, and 0 times Infinity is no number.
    if (delay === 0) return 0;
    const longest = Math.min(maxDelay, delay * factor ** (attempt - 1));
    return jitter ? longest * Math.random() : longest;
  }

  async #rest(wait: number, scope: AnyScope): Promise<void> {
    this.#restedAt ??= performance.now();
    if (wait === 0 && performance.now() - this.#restedAt <= longestWithoutRest) return;
    await sleep(wait, scope);
    this.#restedAt = performance.now();
  }
}

/** What the first release's packages, which have loops of their own, call after each failed attempt. */
export type RetryPolicy = (error: unknown, attempt: number, scope: AnyScope, wants: Wants) => Promise<unknown>;

/** Checks retry options, for the first release's packages. */
export function retryPolicy(options: RetryOptions<unknown>, firstDelay: number): RetryPolicy {
  const retry = new Retry(options, firstDelay);
  return (error, attempt, scope, wants) => retry.prepareNext(error, attempt, scope, wants);
}
