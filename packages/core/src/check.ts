import { refuse } from "./describe.js";
import { type Kind, kindOf } from "./kind.js";

/** A user's callback with its types erased, as an implementation sees it. The public interface states them. */
export type Callback = (value?: unknown, other?: unknown) => unknown;

/** The members of an interface with their types erased. A class that `implements` it does not compile with one missing. */
export type Erased<Interface> = { [Key in keyof Interface]: unknown };

/**
 * Returns the value if it is a function, and else throws a `TypeError` that names the operation.
 *
 * @example
 * checkFunction("AsyncTry.of", fetch(url)); // throws TypeError: AsyncTry.of: expected a function, got a promise
 */
export function checkFunction<F>(operation: string, value: F): F {
  return typeof value === "function" ? value : refuseAsFunction(operation, value);
}

/** Is the failure of `checkFunction`, for the few steps that make its test themselves. */
export function refuseAsFunction(operation: string, value: unknown): never {
  return refuse("a function", value, operation);
}

/**
 * Reads what a test answered, by its truth. A promise, Result, Maybe, recipe or generator would always pass, so it throws a
 * `TypeError` that says what to write: for a promise, `ifAsync`.
 *
 * @example
 * passes("Try.filter", predicate(value), "use AsyncTry");
 */
export function passes(operation: string, answer: unknown, ifAsync = "await it first"): boolean {
  if (typeof answer === "boolean") return answer;
  const kind = kindOf(answer);
  if (!kind) return !!answer;
  const advice: Record<Kind, string> = {
    promise: ifAsync,
    Result: "use isOkay() or flatMap",
    Maybe: "use isJust() or flatMap",
    recipe: "use flatMap",
    generator: "use a plain function",
  };
  return refuse(`a boolean (${advice[kind]})`, answer, operation);
}
