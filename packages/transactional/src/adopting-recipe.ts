import { type Callback, checkFunction, isResult, ok } from "@mon/core";
import {
  type AnyResult,
  type AnyRun,
  bodyStep,
  callWithContext,
  isGenerator,
  type Progress,
  Recipe,
  recipeKind,
  refuseUnrun,
} from "@mon/core/async";

const neverRan = (operation: string, advice: string) =>
  new TypeError(`${operation}: the callback gave a generator, which nothing runs. ${advice}`);

/**
 * A callback that is itself a generator function was meant for `gen`. So was an async generator that no later step reads. Any other
 * is a value, such as a stream of rows.
 */
function adoptGenerator(operation: string, f: Callback, generator: Generator, run: AnyRun): AnyResult {
  if (Object.prototype.toString.call(f).endsWith("GeneratorFunction]")) throw neverRan(operation, "Use gen");
  if (!(Symbol.asyncIterator in generator)) return ok(generator);
  let isRead = false;
  const next = generator.next.bind(generator);
  function noteRead(sent?: unknown) {
    isRead = true;
    return next(sent);
  }
  Object.defineProperty(generator, "next", { value: noteRead, configurable: true, writable: true });
  run.steps.unshift((result) => {
    if (result.ok && !isRead) throw neverRan(operation, "Use gen, or read it in a later step");
    return result;
  });
  return ok(generator);
}

/** Makes a Result of what `of` or `map` gave. A Result is adopted, so that no step can commit an error by mistake. */
function adopt(operation: string, f: Callback, value: unknown, run: AnyRun): AnyResult {
  if (typeof value !== "object") return ok(value);
  if (isResult(value)) return value;
  // Both kinds of generator have the `next` that is used.
  if (isGenerator(value)) return adoptGenerator(operation, f, value as Generator, run);
  refuseUnrun(operation, value);
  return ok(value);
}

/** The steps of Transactional and Locker. */
export class AdoptingRecipe extends Recipe {
  static of(operation: string, f: Callback): AdoptingRecipe {
    checkFunction(operation, f);
    return new this((_, run) => run.call(callWithContext, f, (value) => adopt(operation, f, value, run)));
  }

  static gen(operation: string, body: Callback): AdoptingRecipe {
    checkFunction(operation, body);
    return new this(bodyStep(operation, body, this));
  }

  /** Makes the recipe of `run`, whose body is what `of` or `gen` takes, and may return a recipe. */
  static ofBody(operation: string, body: Callback): AdoptingRecipe {
    checkFunction(operation, body);
    const finish = (value: unknown, run: AnyRun): Progress =>
      recipeKind(value) ? run.follow(value, operation) : adopt(operation, body, value, run);
    return new this(bodyStep(operation, body, this, finish));
  }

  override map(f: Callback): this {
    checkFunction("map", f);
    return this.add((result, run) => (result.ok ? run.call(f, result.value, (value) => adopt("map", f, value, run)) : result));
  }

  /** `peek` adopts a Result too. */
  protected override lift(value: unknown): AnyResult {
    return isResult(value) ? value : ok(value);
  }
}
