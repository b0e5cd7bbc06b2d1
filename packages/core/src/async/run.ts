import { isThenable, toError } from "../capture.js";
import { refuse } from "../describe.js";
import { asResult, error } from "../result.js";
import type { Result } from "../result-types.js";
import { type Executable, type ExecuteOptions, isExecutable, recipeKind } from "./executable.js";
import type { Scope } from "./scope.js";

/** A Result of any types. The engine works on these, and each package states the real types in its interfaces. */
export type AnyResult = Result<unknown, unknown>;

/** A Result now, or a native promise of one. */
export type Progress = AnyResult | Promise<AnyResult>;

/** Turns the result so far into the next one. A throw or a rejection becomes the error. */
export type Step = (result: AnyResult, run: Run) => Progress;

/** A user's callback, with its types erased. */
export type Callback = (value: unknown, context?: unknown) => unknown;

/** Something whose steps can be put on a run's stack. */
export interface Loadable {
  /** Has the run do these steps next and `later` after them, and gives the success that they start from. */
  load(run: Run, later?: Step): AnyResult;
}

type NestedOptions = ExecuteOptions & { spent?: () => void };

/** Tells whether an error has `retryable: false`. */
export const forbidsRetry = (error: unknown): boolean => (error as { retryable?: unknown } | undefined)?.retryable === false;

/** One execution of a recipe: a loop over a stack of steps, so that no length or depth of recipe overflows the call stack. */
export class Run {
  /** The steps still to come, the next one last. */
  readonly steps: Step[] = [];
  /** How many nested Executables are spent: they took effect, or may have, in spite of an abort. No retry may run those again. */
  spent = 0;
  declare scope: Scope;
  declare readonly options: ExecuteOptions | undefined;
  #kind: string | undefined;

  constructor(scope: Scope, options: ExecuteOptions | undefined) {
    this.scope = scope;
    this.options = options;
  }

  /** Runs a recipe to its end. It never rejects. `onEnd` learns the result at once, before any other work can start. */
  async execute(recipe: Loadable, onEnd?: (result: AnyResult) => void): Promise<AnyResult> {
    let result = recipe.load(this);
    this.#kind = recipeKind(recipe);
    for (let step; (step = this.steps.pop());) {
      try {
        const next: Progress = step(result, this);
        result = isThenable(next) ? await next : next;
      } catch (thrown) {
        result = error(toError(thrown));
      }
    }
    if (this.spent) (this.options as NestedOptions | undefined)?.spent?.();
    onEnd?.(result);
    return result;
  }

  /** Gives what callbacks get last. Its getter is its own, so that `{ ...context }` carries the signal too. */
  context(): unknown {
    const { scope } = this;
    return {
      get signal() {
        return scope.signal;
      },
    };
  }

  /** Calls a user's callback unless the run is aborted, waits for its value unless an abort comes first, and hands that to `next`. */
  call(callback: Callback, input: unknown, next = (value: unknown) => this.follow(value)): Progress {
    this.scope.check();
    const value = callback(input, this.context());
    if (isThenable(value)) return this.scope.race(value).then(next);
    this.scope.check();
    return next(value);
  }

  /** Carries on with what a `flatMap` or `recover` callback gave: a recipe of this run's kind, a Result or an Executable. */
  follow(next: unknown): Progress {
    // The brand vouches for it.
    if (recipeKind(next) === this.#kind) return (next as Loadable).load(this);
    if (isExecutable(next)) return this.#nest(next);
    try {
      return asResult(next);
    } catch {
      return refuse(`a Result, an Executable or another ${this.#kind}`, next);
    }
  }

  async #nest(executable: Executable): Promise<AnyResult> {
    // Starting from a fresh call stack lets Executables nest to any depth.
    await 0;
    const { scope } = this;
    scope.check();
    // Keys that this run does not know travel on, which is how a transaction reaches an inner one.
    const options: NestedOptions = {
      ...this.options,
      get signal() {
        return scope.signal;
      },
      spent: () => this.spent++,
    };
    const outcome = executable.execute(options);
    // Awaiting a Result that is already there would let a later abort pass for an earlier one.
    const result = asResult(isThenable(outcome) ? await outcome : outcome);
    if (scope.aborted && (result.ok || forbidsRetry(result.error))) this.spent++;
    return result;
  }
}
