export {
  type BoundExecutable,
  brandRecipe,
  type ErrorFrom,
  type Executable,
  type ExecuteOptions,
  recipeKind,
  reportCleanup,
  type Signal,
  type StepContext,
  type ValueFrom,
} from "./executable.js";
export { checkCount, checkOption, checkOptions, checkTime } from "./options.js";
export { answerOf, filteredOut, Recipe } from "./recipe.js";
export { type RetryOptions, type RetryPolicy, retryPolicy } from "./retry.js";
export { type AnyResult, type Callback, failure, forbidsRetry, type Loadable, type Progress, Run, type Step } from "./run.js";
export { Scope, timedOut, TimeoutError } from "./scope.js";
