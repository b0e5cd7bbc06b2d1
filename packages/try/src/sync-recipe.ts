import {
  asResult,
  error,
  isPlain,
  isResult,
  itemsOf,
  type Matcher,
  matches,
  ok,
  refuse,
  requireSync,
  reshape,
  toError,
} from "@mon/core";
import { type AnyResult, brandRecipe, type ExecuteOptions, filteredOut, recipeKind, reportCleanup } from "@mon/core/async";
import { releaseOf } from "./dispose.js";

type Callback = (value?: unknown) => unknown;
type Kind = "map" | "flatMap" | "recover" | "finally";

const sync = (value: unknown) => requireSync(value, "AsyncTry");

/** Gives the Result that a callback returned. */
function resultOf(next: unknown): AnyResult {
  if (isResult(next)) return next;
  if (isPlain(sync(next)) && typeof (next as { ok?: unknown }).ok === "boolean") return asResult(next);
  return refuse(recipeKind(next) ? "a Try or a Result (use AsyncTry)" : "a Try or a Result", next);
}

/** Makes the statics of `Try`. The class is a constant inside a function, which V8 inlines better, and which a bundler can drop whole. */
export function defineTry(): object {
  // An immutable list of steps, linked from the last. Types are erased here, and `TryMethods` states them.
  // It has a loop of its own because the async engine makes a closure and a Result for each step, and this makes neither.
  class TryRecipe {
    readonly #kind: Kind;
    readonly #callback: Callback;
    readonly #previous: TryRecipe | undefined;

    constructor(kind: Kind, callback: Callback, previous?: TryRecipe) {
      this.#kind = kind;
      this.#callback = callback;
      this.#previous = previous;
    }

    map(f: Callback) {
      return new TryRecipe("map", f, this);
    }
    mapTry(f: Callback) {
      return this.map(f);
    }
    flatMap(f: Callback) {
      return new TryRecipe("flatMap", f, this);
    }
    flatMapTry(f: Callback) {
      return this.flatMap(f);
    }
    peek(f: Callback) {
      return this.flatMap((value) => {
        sync(f(value));
        return ok(value);
      });
    }
    mapError(f: Callback) {
      return this.recover((cause) => error(sync(f(cause))));
    }
    filter(predicate: Callback, makeError: Callback = filteredOut) {
      return this.flatMap((value) => (sync(predicate(value)) ? ok(value) : error(sync(makeError(value)))));
    }
    recover(matcher: Matcher<unknown>, f?: Callback) {
      // With one argument, that argument is the callback.
      const handler = f ? (cause: unknown) => (sync(matches(matcher, cause)) ? f(cause) : error(cause)) : (matcher as Callback);
      return new TryRecipe("recover", handler, this);
    }
    finally(f: Callback) {
      return new TryRecipe("finally", f, this);
    }

    execute(options?: ExecuteOptions): AnyResult {
      const steps: TryRecipe[] = [];
      let succeeded = true;
      // The value while `succeeded`, else the error.
      let held: unknown;
      for (let step: TryRecipe | undefined = this.#first(steps); step; step = steps.pop()) {
        const kind = step.#kind;
        const callback = step.#callback;
        try {
          if (kind === "map") {
            if (succeeded) held = sync(callback(held));
          } else if (kind === "finally") {
            sync(callback());
          } else if (succeeded === (kind === "flatMap")) {
            const next = callback(held);
            if (next instanceof TryRecipe) {
              steps.push(next.#first(steps));
              succeeded = true;
              held = undefined;
            } else if (recipeKind(next) === "Try") {
              // The brand vouches for it: it is from another copy of this package, whose private fields are not these.
              (next as TryRecipe).load((kind, callback) => steps.push(new TryRecipe(kind, callback)));
              succeeded = true;
              held = undefined;
            } else {
              const result = resultOf(next);
              succeeded = result.ok;
              held = result.ok ? result.value : result.error;
            }
          }
        } catch (thrown) {
          if (kind === "finally" && !succeeded) reportCleanup(options, thrown);
          else held = toError(thrown);
          succeeded = false;
        }
      }
      return succeeded ? ok(held) : error(held);
    }

    /** Hands each step to another copy's loop, the last one first. */
    load(push: (kind: Kind, callback: Callback) => unknown): void {
      const steps: TryRecipe[] = [];
      steps.push(this.#first(steps));
      for (const step of steps) push(step.#kind, step.#callback);
    }

    /** Pushes all steps but the first, the last one first, and gives the first. */
    #first(steps: TryRecipe[]): TryRecipe {
      // eslint-disable-next-line @typescript-eslint/no-this-alias -- it is the cursor of a walk
      let step: TryRecipe = this;
      for (; step.#previous; step = step.#previous) steps.push(step);
      return step;
    }
  }
  brandRecipe(TryRecipe, "Try");

  const of = (f: Callback) => new TryRecipe("map", f);
  const from = (f: Callback) => new TryRecipe("flatMap", f);

  return {
    of,
    from,
    ok: (value: unknown) => from(() => ok(value)),
    error: (cause: unknown) => from(() => error(cause)),
    using: (acquire: Callback, use: Callback, release?: Callback) =>
      of(acquire).flatMap((resource) =>
        of(() => use(resource))
          .flatMap((used) => (isResult(used) || recipeKind(used) ? used : ok(used)))
          .finally(releaseOf(resource, release, Symbol.dispose)),
      ),
    all(tries: unknown) {
      const [iterable, keys] = itemsOf(tries);
      const items = [...iterable];
      const collect = (values: unknown[]): unknown =>
        values.length === items.length
          ? ok(reshape(values, keys))
          : from(() => items[values.length]).flatMap((value) => {
              values.push(value);
              return collect(values);
            });
      return from(() => collect([]));
    },
  };
}
