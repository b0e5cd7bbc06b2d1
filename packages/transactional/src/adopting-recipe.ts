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

function defineBound() {
  class Executable {
    readonly #execute: (options: ExecuteOptions | undefined) => Promise<AnyResult>;

    constructor(execute: (options: ExecuteOptions | undefined) => Promise<AnyResult>) {
      this.#execute = execute;
    }

    execute(options?: ExecuteOptions) {
      return this.#execute(options);
    }
  }
  brandRecipe(Executable, "Executable");
  return (execute: (options: ExecuteOptions | undefined) => Promise<AnyResult>): object => new Executable(execute);
}

/** Makes the Executable that `withManager` and `withLock` give. */
export const bind = /* @__PURE__ */ defineBound();
