import { type Callback, checkFunction, passes } from "../check.js";
import { refuse } from "../describe.js";
import { NoSuchElementError } from "../errors.js";
import { type Matcher, matches } from "../matcher.js";
import { error, ok } from "../result.js";
import { dealWithDoubts } from "./doubts.js";
import type { AnyResult, AnyRun, Loadable, Progress, Step } from "./protocol.js";
import { refuseUnrun } from "./settle.js";

/** The error of a `filter` that was given no `makeError`. */
export const filteredOut = (): NoSuchElementError => new NoSuchElementError("Expected the filter to pass");

/** Checks the arguments of `recover(matcher?, f)`, and gives them in full. With no matcher, every error is picked. */
export function recoverArguments(first: unknown, second: unknown): [matcher: Matcher<unknown>, f: Callback] {
  const [matcher, f] = second === undefined ? [() => true, first] : [first, second];
  if (typeof matcher !== "string" && typeof matcher !== "function") refuse("a tag, a class or a predicate", matcher, "recover");
  checkFunction("recover", f);
  // Both have just been checked.
  return [matcher as Matcher<unknown>, f as Callback];
}

/** Calls a callback that takes the context alone, through `run.call`. */
export const callWithContext: Callback = (f, context) => (f as Callback)(context);

/**
 * The steps that AsyncTry, Transactional and Locker share. A recipe is immutable: one step, which puts the recipe before it and a
 * last step on the stack.
 */
export class Recipe implements Loadable {
  readonly #step: Step;

  constructor(step: Step) {
    this.#step = step;
  }

  load(run: AnyRun, later?: Step): AnyResult {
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
    checkFunction("map", f);
    return this.add((result, run) => (result.ok ? run.call(f, result.value, this.lift) : result));
  }

  mapTry(f: Callback): this {
    return this.map(f);
  }

  flatMap(f: Callback): this {
    checkFunction("flatMap", f);
    return this.add((result, run) => (result.ok ? run.call(f, result.value, (next) => run.follow(next, "flatMap")) : result));
  }

  flatMapTry(f: Callback): this {
    return this.flatMap(f);
  }

  peek(f: Callback): this {
    checkFunction("peek", f);
    return this.add((result, run) => {
      if (!result.ok) return result;
      return run.call(f, result.value, (value) => {
        refuseUnrun("peek", value);
        const lifted = this.lift(value);
        return lifted.ok ? result : lifted;
      });
    });
  }

  filter(predicate: Callback, makeError: Callback = filteredOut): this {
    checkFunction("filter", predicate);
    checkFunction("filter", makeError);
    return this.add((result, run) => {
      if (!result.ok) return result;
      const decide = (answer: unknown) => (passes("filter", answer) ? result : run.call(makeError, result.value, error));
      return run.call(predicate, result.value, decide);
    });
  }

  mapError(f: Callback): this {
    checkFunction("mapError", f);
    return this.add((result, run) => (result.ok ? result : run.call(f, result.error, error)));
  }

  recover(first: unknown, second?: unknown): this {
    const [matcher, f] = recoverArguments(first, second);
    return this.add((result, run) => {
      if (result.ok) return result;
      const decide = (answer: unknown): Progress => {
        if (!passes("recover", answer)) return result;
        run.scope.check();
        dealWithDoubts(run);
        return run.call(f, result.error, (next) => run.follow(next, "recover"));
      };
      return run.call((cause) => matches(matcher, cause), result.error, decide);
    });
  }
}
