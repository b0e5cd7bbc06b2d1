import { NoSuchElementError } from "../errors.js";
import { type Matcher, matches } from "../matcher.js";
import { error, ok } from "../result.js";
import type { AnyResult, Callback, Loadable, Run, Step } from "./run.js";

/** The error of a `filter` that was given no `makeError`. */
export const filteredOut = (): NoSuchElementError => new NoSuchElementError("Expected the filter to pass");

/** The steps that AsyncTry, Transactional and Locker share. A recipe is immutable: one step, which puts the recipe before it and a last step on the stack. */
export class Recipe implements Loadable {
  readonly #step: Step;

  constructor(step: Step) {
    this.#step = step;
  }

  load(run: Run, later?: Step): AnyResult {
    if (later) run.steps.push(later);
    run.steps.push(this.#step);
    return ok();
  }

  /** Gives a recipe of the same class with one more step. */
  protected add(step: Step): this {
    // Subclasses keep this constructor.
    return new (this.constructor as new (step: Step) => this)((_, run) => this.load(run, step));
  }

  /** Makes a Result of what a `map` or `peek` callback gave. */
  protected lift(value: unknown): AnyResult {
    return ok(value);
  }

  map(f: Callback): this {
    return this.add((result, run) => (result.ok ? run.call(f, result.value, this.lift) : result));
  }

  mapTry(f: Callback): this {
    return this.map(f);
  }

  flatMap(f: Callback): this {
    return this.add((result, run) => (result.ok ? run.call(f, result.value) : result));
  }

  flatMapTry(f: Callback): this {
    return this.flatMap(f);
  }

  peek(f: Callback): this {
    return this.add((result, run) =>
      result.ok ? run.call(f, result.value, (value) => this.lift(value).flatMap(() => result)) : result,
    );
  }

  filter(predicate: Callback, makeError: Callback = filteredOut): this {
    return this.add((result, run) =>
      result.ok
        ? run.call(predicate, result.value, (passed) => (passed ? result : run.call(makeError, result.value, error)))
        : result,
    );
  }

  mapError(f: Callback): this {
    return this.add((result, run) => (result.ok ? result : run.call(f, result.error, error)));
  }

  recover(matcher: Matcher<unknown>, f?: Callback): this {
    const picks = (error: unknown) => !f || matches(matcher, error);
    // With one argument, that argument is the callback.
    const handler = f ?? (matcher as Callback);
    return this.add((result, run) =>
      result.ok ? result : run.call(picks, result.error, (picked) => (picked ? run.call(handler, result.error) : result)),
    );
  }
}
