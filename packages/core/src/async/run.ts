import { isThenable, toError } from "../capture.js";
import { refuse } from "../describe.js";
import { asResult, error, isResult, ok } from "../result.js";
import type { Result } from "../result-types.js";
import { isPlain } from "../shapes.js";
import { type Executable, type ExecuteOptions, recipeKind } from "./executable.js";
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
  /** Pushes the steps, the last one first. */
  load(steps: Step[]): void;
}

const onIrreversible = /* @__PURE__ */ Symbol.for("mon.onIrreversible");
type NestedOptions = ExecuteOptions & { [onIrreversible]?: () => void };

/** Gives what was thrown as an error Result. */
export const failure = (thrown: unknown): AnyResult => error(toError(thrown));

/** Tells whether an error has `retryable: false`. */
export const forbidsRetry = (error: unknown): boolean => (error as { retryable?: unknown } | undefined)?.retryable === false;

/** One execution of a recipe: a loop over a stack of steps, so that no length or depth of recipe overflows the call stack. */
export class Run {
  /** The steps still to come, the next one last. */
  readonly steps: Step[] = [];
  /** How many nested Executables took effect, or may have, in spite of an abort. No retry may run those again. */
  irreversible = 0;

  /**
   * @param kind The recipes of this kind run in this loop. Any other is a nested Executable.
   * @param context What callbacks get last. It changes together with `scope`.
   */
  constructor(
    readonly kind: string,
    public scope: Scope,
    public context: unknown,
    readonly options: ExecuteOptions | undefined,
  ) {}

  /** Runs a recipe to its end. It neither throws nor rejects, and makes no promise unless a step does. */
  start(recipe: Loadable): Progress {
    recipe.load(this.steps);
    const progress = this.#advance(ok());
    return progress instanceof Promise ? this.#resume(progress) : progress;
  }

  #advance(result: AnyResult): Progress {
    for (let step; (step = this.steps.pop());) {
      try {
        const next = step(result, this);
        if (next instanceof Promise) return next;
        result = next;
      } catch (thrown) {
        result = failure(thrown);
      }
    }
    if (this.irreversible) (this.options as NestedOptions | undefined)?.[onIrreversible]?.();
    return result;
  }

  async #resume(progress: Progress): Promise<AnyResult> {
    while (progress instanceof Promise) {
      try {
        progress = await progress;
      } catch (thrown) {
        progress = failure(thrown);
      }
      progress = this.#advance(progress);
    }
    return progress;
  }

  /** Calls a user's callback unless the run is aborted, waits for its value unless an abort comes first, and hands that to `next`: by default `follow`. */
  call(callback: Callback, input: unknown, next = (value: unknown) => this.follow(value)): Progress {
    this.scope.check();
    const value = callback(input, this.context);
    if (isThenable(value)) return this.wait(value).then(next);
    this.scope.check();
    return next(value);
  }

  /** Waits for a callback's promise, and abandons it on abort. */
  wait(pending: PromiseLike<unknown>): Promise<unknown> {
    return this.scope.race(pending);
  }

  /** Carries on with what a `flatMap` or `recover` callback gave: a recipe of this kind, a Result or an Executable. */
  follow(next: unknown): Progress {
    if (isResult(next)) return next;
    if (recipeKind(next) === this.kind) {
      // The brand vouches for it.
      (next as Loadable).load(this.steps);
      return ok();
    }
    if (typeof (next as Partial<Executable> | undefined)?.execute === "function") return this.#nest(next as Executable);
    if (isPlain(next) && typeof next.ok === "boolean") return asResult(next);
    return refuse(`a Result, an Executable or another ${this.kind}`, next);
  }

  /** The options for work nested in this run. Keys that it does not know travel on, which is how a transaction reaches an inner one. */
  nestedOptions(): ExecuteOptions {
    const { scope } = this;
    const options: NestedOptions = {
      ...this.options,
      get signal() {
        return scope.signal;
      },
      [onIrreversible]: () => this.irreversible++,
    };
    return options;
  }

  async #nest(executable: Executable): Promise<AnyResult> {
    // Starting from a fresh call stack lets Executables nest to any depth.
    await undefined;
    this.scope.check();
    const outcome = executable.execute(this.nestedOptions());
    // Awaiting a Result that is already there would let a later abort pass for an earlier one.
    const result = asResult(isThenable(outcome) ? await outcome : outcome);
    if (this.scope.error && (result.ok || forbidsRetry(result.error))) this.irreversible++;
    return result;
  }
}
