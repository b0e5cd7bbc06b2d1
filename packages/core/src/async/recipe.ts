import { NoSuchElementError } from "../errors.js";
import { isErrorClass, type Matcher, matches } from "../matcher.js";
import { error, ok } from "../result.js";
import type { AnyResult, Callback, Loadable, Step } from "./run.js";

/** Is `matches`, but gives a predicate's own answer, so that an async one can be awaited. */
export const answerOf = (matcher: Matcher<unknown>, error: unknown): unknown =>
  typeof matcher === "string" || isErrorClass(matcher) ? matches(matcher, error) : matcher(error);

/** The error of a `filter` that was given no `makeError`. */
export const filteredOut = (): NoSuchElementError => new NoSuchElementError("The value did not pass the filter");

/** The steps that AsyncTry, Transactional and Locker share. A recipe is an immutable list of them, linked from the last. */
export class Recipe implements Loadable {
  readonly #step: Step;
  readonly #previous: Recipe | undefined;

  constructor(step: Step, previous?: Recipe) {
    this.#step = step;
    this.#previous = previous;
  }

  load(steps: Step[]): void {
    steps.push(this.#step);
    for (let recipe = this.#previous; recipe; recipe = recipe.#previous) steps.push(recipe.#step);
  }

  /** Gives a recipe of the same class with one more step. */
  protected append(step: Step): this {
    // Subclasses keep this constructor.
    return new (this.constructor as new (step: Step, previous: Recipe) => this)(step, this);
  }

  /** Makes a Result of what a `map` or `peek` callback gave. */
  protected lift(value: unknown): AnyResult {
    return ok(value);
  }

  map(f: Callback): this {
    return this.append((result, run) => (result.ok ? run.call(f, result.value, this.lift) : result));
  }

  mapTry(f: Callback): this {
    return this.map(f);
  }

  flatMap(f: Callback): this {
    return this.append((result, run) => (result.ok ? run.call(f, result.value) : result));
  }

  flatMapTry(f: Callback): this {
    return this.flatMap(f);
  }

  peek(f: Callback): this {
    return this.append((result, run) =>
      result.ok ? run.call(f, result.value, (value) => this.lift(value).flatMap(() => result)) : result,
    );
  }

  filter(predicate: Callback, makeError: Callback = filteredOut): this {
    return this.append((result, run) =>
      result.ok
        ? run.call(predicate, result.value, (passed) => (passed ? result : run.call(makeError, result.value, error)))
        : result,
    );
  }

  mapError(f: Callback): this {
    return this.append((result, run) => (result.ok ? result : run.call(f, result.error, error)));
  }

  recover(matcher: Matcher<unknown>, f?: Callback): this {
    const picks = (error: unknown) => !f || answerOf(matcher, error);
    // With one argument, that argument is the callback.
    const handler = f ?? (matcher as Callback);
    return this.append((result, run) =>
      result.ok ? result : run.call(picks, result.error, (picked) => (picked ? run.call(handler, result.error) : result)),
    );
  }
}
