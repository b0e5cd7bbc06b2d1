import { type Callback, checkFunction, error as errorResult, isThenable, ok as okResult, refuse } from "@mon/core";
import { check, fromVerdict, type StandardSchema } from "../parse.js";
import { pipeline } from "./pipeline.js";
import { after, captured, resultFrom } from "./steps.js";

/** Is `AsyncResult.ok`. */
export function ok(value?: unknown): unknown {
  return from(okResult(value));
}

/** Is `AsyncResult.error`. */
export function error(error: unknown): unknown {
  return from(errorResult(error));
}

/** Is `AsyncResult.of`. */
export function of(f: () => unknown): unknown {
  try {
    return pipeline.await(checkFunction("AsyncResult.of", f)(), okResult, captured);
  } catch (thrown) {
    return from(captured(thrown));
  }
}

/** Is `AsyncResult.from`. */
export function from(source: unknown) {
  return pipeline.start(() => resultFrom(source, "AsyncResult.from"));
}

/** Is `AsyncResult.fromPromise`. */
export function fromPromise(promise: unknown, toError: Callback): unknown {
  if (!isThenable(promise)) refuse("a promise (for a function, use AsyncResult.of)", promise, "AsyncResult.fromPromise");
  if (typeof toError !== "function") refuse("toError to be a function", toError, "AsyncResult.fromPromise");
  return pipeline.await(promise, okResult, (reason) => after(toError(reason), errorResult));
}

/** Is `AsyncResult.parse`. */
export function parse(schema: StandardSchema, input: unknown): unknown {
  return pipeline.start(() => after(check("AsyncResult.parse", schema, input), fromVerdict));
}
