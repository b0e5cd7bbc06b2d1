import { forbidsRetry, isThenable, toError } from "../capture.js";
import type { Callback } from "../check.js";
import { refuse } from "../describe.js";
import { isPlain } from "../kind.js";
import { asResult, error, isResult } from "../result.js";
import { withSignal } from "./context.js";
import { addDoubt, contextListener, listenForDoubts, reportDoubts, trackDoubts } from "./doubts.js";
import { type Executable, type ExecuteOptions, isExecutable, recipeKind } from "./executable.js";
import type { AnyResult, AnyRun, AnyScope, DoubtListener, Loadable, NestedOptions, Progress, Step } from "./protocol.js";
import { freshStack } from "./time.js";

/** Gives a Result, or the one that a plain shape stands for, and `undefined` for any other value. */
export function resultIn(value: unknown): AnyResult | undefined {
  if (isResult(value)) return value;
  return isPlain(value) && typeof value.ok === "boolean" ? asResult(value) : undefined;
}

/** One execution of a recipe: a loop over a stack of steps, so that no length or depth of recipe overflows the call stack. */
export class Run implements AnyRun {
  readonly steps: Step[] = [];
  readonly options: NestedOptions | undefined;
  scope: AnyScope;
  spent = 0;
  declare doubts?: Map<Error, boolean> | undefined;
  #kind: string | undefined;
  /** What `call` wants done with the value that the loop is about to await. A `then` for it would double the promises of a step. */
  #next: ((value: unknown) => Progress) | undefined;
  #context: unknown;
  #contextScope: AnyScope | undefined;

  constructor(scope: AnyScope, options: ExecuteOptions | undefined) {
    this.scope = scope;
    this.options = options;
  }

  /** Runs a recipe to its end. It never rejects. `onEnd` learns the result at once, before any other work can start. */
  execute(recipe: Loadable, onEnd?: (result: AnyResult) => void): Promise<AnyResult> {
    const outerListener = contextListener();
    if (!outerListener) return this.#loop(recipe, onEnd, undefined);
    return listenForDoubts(
      (doubt) => addDoubt(this, doubt),
      () => this.#loop(recipe, onEnd, outerListener),
    );
  }

  async #loop(recipe: Loadable, onEnd: ((result: AnyResult) => void) | undefined, outerListener: DoubtListener | undefined) {
    this.#kind = recipeKind(recipe);
    let result = recipe.load(this);
    for (let step = this.steps.pop(); step; step = this.steps.pop()) {
      const before = result;
      try {
        let progress: Progress = step(result, this);
        while (progress instanceof Promise) {
          const next = this.#next;
          this.#next = undefined;
          progress = next ? next(await progress) : await progress;
        }
        result = progress;
      } catch (thrown) {
        result = error(toError(thrown));
      }
      if (result !== before) trackDoubts(this, result);
    }
    if (this.spent) this.options?.spent?.();
    if (this.doubts) reportDoubts(this.doubts.keys(), this.options, outerListener);
    onEnd?.(result);
    return result;
  }

  context(): unknown {
    if (this.#contextScope !== this.scope) {
      this.#contextScope = this.scope;
      this.#context = withSignal({}, this.scope);
    }
    return this.#context;
  }

  call(callback: Callback, input: unknown, next = (value: unknown) => this.follow(value)): Progress {
    this.scope.check();
    const value = callback(input, this.context());
    if (!isThenable(value)) {
      this.scope.check();
      return next(value);
    }
    this.#next = next;
    // The step hands this straight to the loop, which makes a Result of it with `#next`.
    return this.scope.race(value) as Promise<AnyResult>;
  }

  follow(next: unknown, operation?: string): Progress {
    if (isResult(next)) return next;
    const kind = recipeKind(next);
    // The brand vouches for it.
    if (kind && kind === this.#kind) return (next as Loadable).load(this);
    if (isExecutable(next)) return nest(this, next, this.scope);
    if (kind)
      return refuse(
        `a recipe that has its ${kind === "Locker" ? "lock (use withLock)" : "manager (use withManager)"}`,
        next,
        operation,
      );
    return resultIn(next) ?? refuse(`a Result, an Executable or another ${this.#kind}`, next, operation);
  }
}

/** Gives the options for work that runs on behalf of `run`. Keys that it does not know travel on, and so reach an inner transaction. */
export function nestedOptions(run: AnyRun): NestedOptions {
  return { ...run.options, spent: () => run.spent++, onDoubt: (doubt) => addDoubt(run, doubt) };
}

/** Executes an Executable on behalf of `run`, hands it the signal of `scope`, and waits for it even after an abort. */
export async function nest(run: AnyRun, executable: Executable, scope: AnyScope): Promise<AnyResult> {
  await freshStack();
  scope.check();
  const outcome = executable.execute(withSignal({ ...nestedOptions(run), signal: undefined }, scope));
  // Awaiting a Result that is already there would let a later abort pass for an earlier one.
  const answer = isThenable(outcome) ? await outcome : outcome;
  const result = resultIn(answer) ?? refuse("a Result", answer, "execute");
  if (scope.aborted && (result.ok || forbidsRetry(result.error))) run.spent++;
  return result;
}
