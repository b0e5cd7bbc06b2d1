import { isResult, ok } from "@mon/core";
import { type AnyResult, brandRecipe, type Callback, type ExecuteOptions, Recipe, recipeKind } from "@mon/core/async";

/** Makes a Result of what `of`, `map` or `peek` gave. A Result is adopted, so that no step can commit an error by mistake. */
function adopt(value: unknown): AnyResult {
  if (isResult(value)) return value;
  const kind = recipeKind(value);
  if (kind) throw new TypeError(`A step returned a recipe (${kind}) that would never run. Use flatMap to run it`);
  return ok(value);
}

// `of` gives its callback the context alone.
const callWithContext: Callback = (f, context) => (f as Callback)(context);

/** The steps of Transactional and Locker. */
export class AdoptingRecipe extends Recipe {
  static of(f: Callback): AdoptingRecipe {
    return new this((_, run) => run.call(callWithContext, f, adopt));
  }

  protected override lift(value: unknown): AnyResult {
    return adopt(value);
  }
}

type Runner<Target, Settings> = (
  recipe: Recipe,
  target: Target,
  settings: Settings,
  options: ExecuteOptions | undefined,
) => Promise<AnyResult>;

function defineBound() {
  // It holds the arguments itself, as a closure over them would be two more objects for each use of a lock.
  class Executable<Target, Settings> {
    readonly #run: Runner<Target, Settings>;
    readonly #recipe: Recipe;
    readonly #target: Target;
    readonly #settings: Settings;

    constructor(run: Runner<Target, Settings>, recipe: Recipe, target: Target, settings: Settings) {
      this.#run = run;
      this.#recipe = recipe;
      this.#target = target;
      this.#settings = settings;
    }

    execute(options?: ExecuteOptions) {
      return this.#run(this.#recipe, this.#target, this.#settings, options);
    }
  }
  brandRecipe(Executable, "Executable");
  return <Target, Settings>(run: Runner<Target, Settings>, recipe: Recipe, target: Target, settings: Settings): object =>
    new Executable(run, recipe, target, settings);
}

/** Makes the Executable that `withManager` and `withLock` give. */
export const bind = /* @__PURE__ */ defineBound();
