import type { Erased } from "@mon/core";
import {
  type AnyResult,
  brandRecipe,
  type ExecuteOptions,
  type Loadable,
  makeYieldable,
  refuseBareSignal,
  type Runnable,
} from "@mon/core/async";

type Runner<Target, Settings> = (
  recipe: Loadable,
  target: Target,
  settings: Settings,
  options: ExecuteOptions | undefined,
) => Promise<AnyResult>;

// The class is inside a function so that a bundler can drop it whole.
function defineBound() {
  // It holds the arguments itself, as a closure over them would be two more objects for each use of a lock.
  class Executable<Target, Settings> implements Erased<Omit<Runnable<unknown>, symbol>> {
    readonly #run: Runner<Target, Settings>;
    readonly #recipe: Loadable;
    readonly #target: Target;
    readonly #settings: Settings;

    constructor(run: Runner<Target, Settings>, recipe: Loadable, target: Target, settings: Settings) {
      this.#run = run;
      this.#recipe = recipe;
      this.#target = target;
      this.#settings = settings;
    }

    execute(options?: ExecuteOptions) {
      refuseBareSignal("execute", options);
      return this.#run(this.#recipe, this.#target, this.#settings, options);
    }
  }
  brandRecipe(Executable, "Executable");
  makeYieldable(Executable);
  return <Target, Settings>(run: Runner<Target, Settings>, recipe: Loadable, target: Target, settings: Settings): object =>
    new Executable(run, recipe, target, settings);
}

/** Makes the Executable that `withManager` and `withLock` give. */
export const bind = /* @__PURE__ */ defineBound();

/** Picks those of `execute` out of the options of `run`: all but its own, which must not travel on to nested Executables. */
export function executeOptionsOf(options: ExecuteOptions | undefined, ownKeys: readonly string[]): ExecuteOptions | undefined {
  if (!options) return undefined;
  const others = { ...options, signal: options.signal, onCleanupError: options.onCleanupError };
  for (const key of ownKeys) Reflect.deleteProperty(others, key);
  return others;
}
