import {
  atItem,
  type Callback,
  checkFunction,
  error,
  isResult,
  itemsOf,
  matches,
  ok,
  passes,
  refuse,
  requireSync,
  reshape,
  toError,
} from "@mon/core";
import {
  type AnyResult,
  brandRecipe,
  type ExecuteOptions,
  filteredOut,
  isExecutable,
  makeYieldable,
  recipeKind,
  recoverArguments,
  refuseUnrun,
  reportCleanup,
  resultIn,
} from "@mon/core/async";
import { checkUsing, releaseOf } from "./dispose.js";

/** Every step is one of these four. Another release's loop reads these names. */
type Kind = "map" | "flatMap" | "recover" | "finally";

/** The members of a Try with their types erased. `try.ts` holds them to the public interfaces. */
type ErasedTry = Record<
  "map" | "mapTry" | "flatMap" | "flatMapTry" | "peek" | "mapError" | "filter" | "recover" | "finally" | "execute",
  unknown
>;
type ErasedStatics = Record<"of" | "from" | "ok" | "error" | "using" | "all", (...args: never[]) => ErasedTry>;

const sync = (operation: string, value: unknown) => requireSync(value, "AsyncTry", operation);
const holds = (operation: string, answer: unknown) => passes(operation, answer, "use AsyncTry");

/** Gives the Result of what a callback returned where a Try or a Result is wanted, and it is no Try. */
function resultOf(operation: string, next: unknown, options?: ExecuteOptions): AnyResult {
  if (isResult(next)) return next;
  if (recipeKind(next)) return refuse("a Try or a Result (use AsyncTry)", next, operation);
  const outcome = isExecutable(next) ? next.execute(options) : next;
  return resultIn(sync(operation, outcome)) ?? refuse("a Try or a Result", outcome, operation);
}

/** Gives a Try as it is, and of all else the Result, so that a refusal names `operation` and not the step that it is built on. */
const checked = (operation: string, next: unknown) => (recipeKind(next) === "Try" ? next : resultOf(operation, next));

/** Calls a clean-up, and runs the Try that it returns. An error Result counts as a throw. */
function cleanUp(f: Callback, options: ExecuteOptions | undefined): void {
  const value = sync("finally", f());
  const kind = recipeKind(value);
  if (kind && kind !== "Try") refuse("a Try or a Result (use AsyncTry)", value, "finally");
  const outcome = kind && isExecutable(value) ? value.execute(options) : value;
  if (isResult(outcome) && !outcome.ok) throw outcome.error;
  refuseUnrun("finally", outcome);
}

/** Makes the statics of `Try`. The class is a constant inside a function, which V8 inlines better, and which a bundler can drop whole. */
export function defineTry(): ErasedStatics {
  // An immutable list of steps, linked from the last. Types are erased here, and `TryMethods` states them.
  // It has a loop of its own because the async engine makes a closure and a Result for each step, and this makes neither.
  class TryRecipe implements ErasedTry {
    readonly #kind: Kind;
    readonly #callback: Callback;
    readonly #previous: TryRecipe | undefined;

    constructor(kind: Kind, callback: Callback, previous?: TryRecipe) {
      this.#kind = kind;
      this.#callback = callback;
      this.#previous = previous;
    }

    map(f: Callback) {
      checkFunction("map", f);
      return new TryRecipe("map", f, this);
    }

    mapTry(f: Callback) {
      return this.map(f);
    }

    flatMap(f: Callback) {
      checkFunction("flatMap", f);
      return new TryRecipe("flatMap", f, this);
    }

    flatMapTry(f: Callback) {
      return this.flatMap(f);
    }

    peek(f: Callback) {
      checkFunction("peek", f);
      return this.flatMap((value) => {
        refuseUnrun("peek", sync("peek", f(value)));
        return ok(value);
      });
    }

    mapError(f: Callback) {
      checkFunction("mapError", f);
      return new TryRecipe("recover", (cause) => error(sync("mapError", f(cause))), this);
    }

    filter(predicate: Callback, makeError: Callback = filteredOut) {
      checkFunction("filter", predicate);
      checkFunction("filter", makeError);
      return this.flatMap((value) => (holds("filter", predicate(value)) ? ok(value) : error(sync("filter", makeError(value)))));
    }

    recover(first: unknown, second?: unknown) {
      const [matcher, f] = recoverArguments(first, second);
      return new TryRecipe("recover", (cause) => (holds("recover", matches(matcher, cause)) ? f(cause) : error(cause)), this);
    }

    finally(f: Callback) {
      checkFunction("finally", f);
      return new TryRecipe("finally", f, this);
    }

    execute(options?: ExecuteOptions): AnyResult {
      const steps: TryRecipe[] = [];
      this.#pushOnto(steps);
      let succeeded = true;
      // The value while `succeeded`, else the error.
      let held: unknown;
      for (let step = steps.pop(); step; step = steps.pop()) {
        const kind = step.#kind;
        const callback = step.#callback;
        const applies = kind === "finally" || (kind === "recover" ? !succeeded : succeeded);
        if (!applies) continue;
        try {
          if (kind === "map") {
            held = sync(step.#previous ? "map" : "Try.of", callback(held));
          } else if (kind === "finally") {
            cleanUp(callback, options);
          } else {
            const result = TryRecipe.#follow(step.#previous ? kind : "Try.from", callback(held), steps, options);
            succeeded = result.ok;
            held = result.ok ? result.value : result.error;
          }
        } catch (thrown) {
          if (kind === "finally" && !succeeded) reportCleanup(options, thrown);
          else held = toError(thrown);
          succeeded = false;
        }
      }
      return succeeded ? ok(held) : error(held);
    }

    /** Carries on with what a `flatMap` or `recover` callback returned. A Try's steps go on the stack, and start from a success. */
    static #follow(operation: string, next: unknown, steps: TryRecipe[], options: ExecuteOptions | undefined): AnyResult {
      if (isResult(next)) return next;
      if (recipeKind(next) !== "Try") return resultOf(operation, next, options);
      if (next instanceof TryRecipe) next.#pushOnto(steps);
      // The brand vouches for it: it is from another copy of this package, whose private fields are not these.
      else (next as TryRecipe).load((kind, callback) => steps.push(new TryRecipe(kind, callback)));
      return ok();
    }

    /** Hands each step to another copy's loop, the last one first. */
    load(push: (kind: Kind, callback: Callback) => unknown): void {
      const steps: TryRecipe[] = [];
      this.#pushOnto(steps);
      for (const step of steps) push(step.#kind, step.#callback);
    }

    /** Pushes every step, the last one first. */
    #pushOnto(steps: TryRecipe[]): void {
      steps.push(this);
      for (let step = this.#previous; step; step = step.#previous) steps.push(step);
    }
  }
  brandRecipe(TryRecipe, "Try");
  makeYieldable(TryRecipe);

  function of(f: Callback): TryRecipe {
    checkFunction("Try.of", f);
    return new TryRecipe("map", f);
  }

  function from(f: Callback): TryRecipe {
    checkFunction("Try.from", f);
    return new TryRecipe("flatMap", f);
  }

  function using(acquire: Callback, use: Callback, release?: Callback): TryRecipe {
    checkUsing("Try.using", acquire, use, release);
    return of(() => sync("Try.using", acquire())).flatMap((resource) =>
      of(() => sync("Try.using", use(resource)))
        .flatMap((used) => (isResult(used) || recipeKind(used) ? checked("Try.using", used) : ok(used)))
        .finally(releaseOf(resource, release, Symbol.dispose)),
    );
  }

  function all(tries: unknown): TryRecipe {
    const [iterable, keys] = itemsOf(tries, "Try.all");
    const items = [...iterable];
    const itemAt = (index: number) => checked(atItem("Try.all", index, keys), items[index]);
    // Each item is a step of the same loop, so lists nest to any depth.
    const collect = (values: unknown[]): unknown => {
      if (values.length === items.length) return ok(reshape(values, keys));
      return from(() => itemAt(values.length)).flatMap((value) => {
        values.push(value);
        return collect(values);
      });
    };
    return from(() => collect([]));
  }

  return {
    of,
    from,
    ok: (value: unknown) => from(() => ok(value)),
    error: (cause: unknown) => from(() => error(cause)),
    using,
    all,
  };
}
