// Puts a list of nodes in a row, with the model's own steps before, between and after them.
import type { Context, Recipe } from "./copies.js";
import type { Node } from "./program.js";
import { Body } from "./rules/body.js";
import type { Place } from "./rules/place.js";
import type { World } from "./world.js";

export type Build = (node: Node, place: Place) => Recipe;

export interface Watchers {
  readonly body?: Body;
  onFinish?(): void;
  onFailure?(): void;
}

export class Steps {
  constructor(
    readonly world: World,
    readonly build: Build,
  ) {}

  /** Gives a recipe of the place's kind that starts with `f`. */
  of(place: Pick<Place, "kind" | "copy">, f: (context: Context) => unknown): Recipe {
    return this.world.copies[place.copy][place.kind].of(f);
  }

  /** Gives a recipe of the place's kind that goes on with what `f` gives, anew at each run. */
  from(place: Pick<Place, "kind" | "copy">, f: (context: Context) => unknown): Recipe {
    return this.of(place, () => {}).flatMap((_, context: Context) => f(context));
  }

  /** Checks what must hold whenever mon calls a step. */
  arrive(name: string, place: Place): void {
    const { world } = this;
    world.expect("abort", !place.reach.mustBeAborted, `${name} started after its abort`);
    world.expect("lease", !place.section?.lease?.isLost, `${name} started under a lost lease`);
    for (const section of place.waiting) section.checkHeld(name);
    if (place.transaction) world.spans.checkInside(name, place.transaction.span);
  }

  /** Each node succeeds with its own name, which shows that no step follows one that failed. */
  checkValue(node: Node | undefined, value: unknown): void {
    const name = node && this.world.nameOf(node);
    this.world.expect("result", value === name, `${name} was followed as if it had given ${String(value)}`);
  }

  /** Gives a recipe that runs `nodes` and succeeds with `name`. */
  row(name: string, nodes: readonly Node[], place: Place, watchers: Watchers = {}): Recipe {
    let recipe = this.of(place, () => {});
    for (const [index, node] of nodes.entries()) {
      recipe = recipe.flatMap((value) => {
        this.checkValue(nodes[index - 1], value);
        this.arrive(this.world.nameOf(node), place);
        return this.build(node, place);
      });
    }
    return this.end(name, nodes.at(-1), recipe, place, watchers);
  }

  /** Adds the steps that see how a row ends. */
  end(name: string, last: Node | undefined, recipe: Recipe, place: Place, watchers: Watchers): Recipe {
    const { body = new Body() } = watchers;
    return recipe
      .map((value) => {
        this.checkValue(last, value);
        this.arrive(`the end of ${name}`, place);
        body.isFinished = true;
        watchers.onFinish?.();
        this.world.injector.pass(`end of ${name}`);
        return name;
      })
      .mapError((error) => {
        this.checkError(name, error, place);
        body.failure = { error };
        watchers.onFailure?.();
        return error;
      });
  }

  /** Checks that an error has a known origin, or is that of an abort. */
  checkError(name: string, error: unknown, place: Place): void {
    const { world } = this;
    const isExplained = world.errors.has(error) || (place.reach.mayBeAborted && !(error instanceof TypeError));
    world.expect("result", isExplained, `${name} met an error from nowhere: ${String(error)}`);
    world.errors.add(error);
  }
}
