export { forbidsRetry } from "../capture.js";
export type { Callback } from "../check.js";
export { withSignal } from "./context.js";
export { makeYieldable } from "./delegation.js";
export { addDoubt, doubtsIn, reportDoubts } from "./doubts.js";
export {
  type BoundExecutable,
  brandRecipe,
  type ErrorFrom,
  type Executable,
  type ExecuteOptions,
  isExecutable,
  recipeKind,
  type RecipeStep,
  type ResultOf,
  type Runnable,
  type Signal,
  type StepContext,
  type StepError,
  type StepValue,
  type ValueFrom,
  type Yieldable,
} from "./executable.js";
export { bodyStep } from "./generator.js";
export { checkCount, checkOption, checkOptions, checkTime, refuseBareSignal } from "./options.js";
export type {
  AnyResult,
  AnyRun,
  AnyScope,
  DoubtListener,
  Loadable,
  NestedOptions,
  Progress,
  SharedContext,
  Step,
} from "./protocol.js";
export { callWithContext, filteredOut, Recipe, recoverArguments } from "./recipe.js";
export { Retry, type RetryOptions, type RetryPolicy, retryPolicy } from "./retry.js";
export { nest, nestedOptions, resultIn, Run } from "./run.js";
export { nextInnerScope, Scope, UnabortableScope, whenAborted } from "./scope.js";
export { failure, isGenerator, refuseUnrun, reportCleanup, settle } from "./settle.js";
export { freshStack, settlesAtOnce, sleep, TimeLimit, TimeoutError } from "./time.js";
