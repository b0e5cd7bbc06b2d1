import type { Callback } from "../check.js";
import { refuse } from "../describe.js";
import { isResult, ok } from "../result.js";
import { withSignal } from "./context.js";
import { recipeKind } from "./executable.js";
import type { AnyResult, AnyRun, Delegation, Loadable, Progress, Step } from "./protocol.js";
import { nestedOptions, Run } from "./run.js";
import { type Scope, UnabortableScope } from "./scope.js";
import { isAsyncGenerator, isGenerator, reportCleanup } from "./settle.js";
import { settlesAtOnce } from "./time.js";

type Body = AsyncGenerator<unknown, unknown, unknown>;

/** The class of the recipes that a generator is the body of. */
export type RecipeClass = new (step: Step) => Loadable;

/** Makes the outcome of what a body returned. */
type Finish = (value: unknown, run: AnyRun) => Progress;

/** What a body is closed with, and so ends with unless it carries on. It is falsy, as one that does gets it from its `yield*`. */
const closed = null;

/** The generators that have been driven. One that has ended would pass for a success if it were driven again. */
const started = /* @__PURE__ */ new WeakSet<Body>();

/** Makes a Result of what the body of `gen` returned. */
function adoptReturned(value: unknown): AnyResult {
  if (isResult(value)) return value;
  if (recipeKind(value) || isGenerator(value))
    refuse("a value or a Result to be returned (to run this, use yield*)", value, "gen");
  return ok(value);
}

/** Runs what a `yield*` handed over: a recipe, or the error of a Result or an AsyncResult. */
function runYielded(run: AnyRun, yielded: unknown): Progress {
  if (isResult(yielded) && !yielded.ok) return yielded;
  if (recipeKind(yielded) !== "recipe") return refuse("yield* of a recipe or a Result, with the star", yielded, "gen");
  // The brand vouches for it.
  return run.follow((yielded as Delegation).recipe, "yield*");
}

/** The run of a recipe that a `finally` block yields. It has the transaction or lease of the body, and nothing aborts it. */
class CleanUpRun extends Run {
  readonly #context: unknown;
  readonly #ownScope: Scope;

  constructor(owner: AnyRun, scope = new UnabortableScope()) {
    super(scope, nestedOptions(owner));
    this.#ownScope = scope;
    // Every context is an object.
    this.#context = withSignal({ ...(owner.context() as object), signal: undefined }, scope);
  }

  override context(): unknown {
    // A `timeout` in an AsyncTry, whose context is no more than a signal, has a scope of its own.
    return this.scope === this.#ownScope ? this.#context : super.context();
  }
}

/** Drives one generator, as steps of the run that it belongs to: a recipe of the run's kind then shares its transaction or lock. */
class Driver {
  readonly #run: AnyRun;
  readonly #body: Body;
  readonly #next: Body["next"];
  readonly #Recipe: RecipeClass;
  readonly #onReturn: Finish;
  /** While the body is running, the promise of its next stop. */
  #nextStop: Promise<IteratorResult<unknown>> | undefined;

  constructor(run: AnyRun, body: Body, Recipe: RecipeClass, onReturn: Finish) {
    this.#run = run;
    this.#body = body;
    this.#next = Reflect.get(body, "next");
    this.#Recipe = Recipe;
    this.#onReturn = onReturn;
  }

  /** Gets the result of each `yield*`, and the error with which the body throws or is abandoned. */
  readonly resume: Step = (result) => {
    if (result.ok) {
      this.#run.steps.push(this.resume);
      return this.#run.call(this.#advance, result, this.#onStop);
    }
    if (!this.#nextStop) return this.#close().then(() => result);
    return this.#run.scope.aborted ? this.#closeAtNextStop(this.#nextStop).then(() => result) : result;
  };

  readonly #advance = (success: unknown) => (this.#nextStop = this.#next.call(this.#body, success));

  readonly #onStop = (stop: unknown): Progress => {
    this.#nextStop = undefined;
    // It is what `#advance` promised.
    const { done, value } = stop as IteratorResult<unknown, unknown>;
    if (!done) return runYielded(this.#run, value);
    this.#run.steps.pop();
    return this.#onReturn(value, this.#run);
  };

  /** Runs every `finally` of a body that stands at a `yield*`. Their failures are reported, as the first error is the result. */
  async #close(): Promise<void> {
    try {
      let stop = await this.#body.return(closed);
      let wasResumed = false;
      while (!stop.done) {
        const yielded = stop.value;
        const result = await new CleanUpRun(this.#run).execute(new this.#Recipe((_, run) => runYielded(run, yielded)));
        if (!result.ok) reportCleanup(this.#run.options, result.error);
        wasResumed ||= result.ok;
        stop = await (result.ok ? this.#body.next(result) : this.#body.return(closed));
      }
      if (isResult(stop.value) && !stop.value.ok) throw stop.value.error;
      // The language takes a helper generator whose `finally` was resumed for one that has ended well.
      if (wasResumed && stop.value !== closed)
        throw new TypeError("gen: the body carried on after an error. Make a helper that has yield* in a finally with gen too");
    } catch (thrown) {
      reportCleanup(this.#run.options, thrown);
    }
  }

  /** Closes a body that was running at an abort. It is waited for, unless it is awaiting something else. */
  async #closeAtNextStop(nextStop: Promise<IteratorResult<unknown>>): Promise<void> {
    const closing = Promise.allSettled([nextStop]).then(() => this.#close());
    // The race fails at once, and tells a Locker's scope what it must keep the lock for.
    return (await settlesAtOnce(nextStop)) ? closing : this.#run.scope.race(closing);
  }
}

/**
 * Makes the step that calls `body`, and runs the generator that it gives as the next steps. With a `finish`, that gets what the
 * generator returns, and the body may also give its value with no generator.
 */
export function bodyStep(operation: string, body: Callback, Recipe: RecipeClass, finish?: Finish): Step {
  /** Puts a generator into its driver, which spares it the test for a promise. Any other value stays as it is. */
  function driven(given: unknown, run: AnyRun): unknown {
    if (!isAsyncGenerator(given)) return given;
    if (started.has(given)) refuse("a new generator for each execution and attempt", given, operation);
    started.add(given);
    return new Driver(run, given, Recipe, finish ?? adoptReturned);
  }

  function start(given: unknown, run: AnyRun): Progress {
    const driver = driven(given, run);
    if (driver instanceof Driver) return driver.resume(ok(), run);
    if (finish && !isGenerator(given)) return finish(given, run);
    return refuse("the generator of an async function*", given, operation);
  }

  return (_, run) =>
    run.call(
      (_input, context) => driven(body(context), run),
      undefined,
      (given) => start(given, run),
    );
}
