import { checkFunction, refuse } from "@mon/core";
import { adopt, isFailure, requireGenerator } from "../gen.js";
import { pipeline } from "./pipeline.js";
import { isRecipe, type Outcome } from "./steps.js";

type Body = AsyncGenerator<unknown, unknown, unknown>;

async function run(operation: string, generator: Body): Promise<Outcome> {
  const first = await requireGenerator(operation, generator, "an async function*").next();
  if (first.done) return adopt(first.value);
  let yielded = first.value;
  // A `finally` that yields stops the generator again, with the outer ones still to run. The first error wins, but hides no misuse.
  for (let step = await generator.return(undefined); !step.done; step = await generator.return(undefined)) {
    if (isFailure(yielded) && !isFailure(step.value)) yielded = step.value;
  }
  if (isFailure(yielded)) return yielded;
  const advice = isRecipe(yielded) ? " (for a recipe, use AsyncTry.gen)" : "";
  return refuse(`yield* of a Result or an AsyncResult${advice}`, yielded, operation);
}

/** Is `AsyncResult.gen`. */
export function gen(body: () => Body): unknown {
  return pipeline.start(() => run("AsyncResult.gen", checkFunction("AsyncResult.gen", body)()));
}

/** Is `AsyncResult.fn`. */
export function fn(body: (...args: unknown[]) => Body) {
  checkFunction("AsyncResult.fn", body);
  return function (this: unknown, ...args: unknown[]) {
    return pipeline.start(() => run("AsyncResult.fn", body.apply(this, args)));
  };
}
