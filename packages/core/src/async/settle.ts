import { isThenable, toError } from "../capture.js";
import { refuse } from "../describe.js";
import { kindOf } from "../kind.js";
import { error, isResult, ok } from "../result.js";
import { type Executable, type ExecuteOptions, isExecutable, recipeKind } from "./executable.js";
import type { AnyResult, Progress } from "./protocol.js";

/** Gives what was thrown as an error Result. */
export const failure = (thrown: unknown): AnyResult => error(toError(thrown));

// A generator that is written inline has a new shape each time. `Reflect.get` reads it without the inline caches, whose every miss
// takes about as long as a whole step.
const hasMethod = (object: object, key: PropertyKey) => typeof Reflect.get(object, key) === "function";

/** Tells the object that an `async function*` gives, also when a compiler has rewritten the function. */
export function isAsyncGenerator(value: unknown): value is AsyncGenerator<unknown, unknown, unknown> {
  if (typeof value !== "object" || !value) return false;
  return hasMethod(value, "next") && hasMethod(value, "throw") && hasMethod(value, Symbol.asyncIterator);
}

/** Tells whether a value is a generator object, which does nothing until it is read. */
export const isGenerator = (value: unknown): boolean => kindOf(value) === "generator" || isAsyncGenerator(value);

/** Throws a `TypeError` if what a callback gave, and `operation` is about to drop, is work that has not run. */
export function refuseUnrun(operation: string, value: unknown): void {
  if (recipeKind(value)) refuse("no recipe, as it would never run (use flatMap)", value, operation);
  if (isGenerator(value)) refuse("no generator, as it would never run (use gen)", value, operation);
}

/** How `settle` runs a recipe: with the `onCleanupError` of these options, or through a function. */
export type Executor = ExecuteOptions | undefined | ((executable: Executable) => Progress);

/**
 * Calls a hook, a clean-up or a method of a manager or lock, and gives its Result. It waits for a promise, adopts a Result and runs
 * one of mon's Executables, known by its brand. It neither throws nor rejects.
 */
export function settle(operation: string, call: () => unknown, executor: Executor): Progress {
  try {
    const value = call();
    if (isThenable(value)) return Promise.resolve(value).then((later) => settle(operation, () => later, executor), failure);
    if (isResult(value)) return value;
    if (recipeKind(value)) return settle(operation, () => execute(operation, value, executor), undefined);
    refuseUnrun(operation, value);
    return ok(value);
  } catch (thrown) {
    return failure(thrown);
  }
}

function execute(operation: string, recipe: unknown, executor: Executor): unknown {
  if (!isExecutable(recipe)) return refuse("a recipe with its manager or lock", recipe, operation);
  return typeof executor === "function" ? executor(recipe) : recipe.execute({ onCleanupError: executor?.onCleanupError });
}

/** Hands a clean-up failure to `onCleanupError`. It never throws: a failure of that handler is reported to the console. */
export function reportCleanup(options: ExecuteOptions | undefined, failure: unknown): void {
  async function report() {
    const given = await (options?.onCleanupError ?? console.error)(toError(failure));
    const reported = await settle("onCleanupError", () => given, undefined);
    if (!reported.ok) throw reported.error;
  }
  report().catch((thrown: unknown) => console.error(thrown, failure));
}
