export {
  type BoundExecutable,
  brandRecipe,
  type ErrorFrom,
  type Executable,
  type ExecuteOptions,
  isExecutable,
  recipeKind,
  reportCleanup,
  type ResultOf,
  type Signal,
  type StepContext,
  type ValueFrom,
} from "./executable.js";
export { checkCount, checkOption, checkOptions, checkTime } from "./options.js";
export { filteredOut, Recipe } from "./recipe.js";
export { type RetryOptions, type RetryPolicy, retryPolicy } from "./retry.js";
export { type AnyResult, type Callback, forbidsRetry, type Loadable, type Progress, Run, type Step } from "./run.js";
export { Scope, TimeoutError } from "./scope.js";
