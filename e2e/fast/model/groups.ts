// Nodes that run side by side: `all`, `allSettled`, `any`, `each` and `stream`.
import type { AnyResult, Recipe } from "./copies.js";
import { inAsyncTry } from "./executables.js";
import type { Node } from "./program.js";
import { across, type Place } from "./rules/place.js";
import { Reach } from "./rules/reach.js";
import type { Steps } from "./steps.js";

class Group {
  readonly #name: string;
  readonly #place: Place;
  #running = 0;
  #taken = 0;
  #read = 0;

  constructor(
    private readonly steps: Steps,
    private readonly node: Node<"group">,
    private readonly around: Place,
  ) {
    const { world } = steps;
    const place = across(world, node.by.startsWith("stream") ? "awaited" : "nested", around);
    this.#name = world.nameOf(node);
    this.#place = { ...inAsyncTry(place, node), reach: new Reach(world, place.reach) };
    world.reaches.push(this.#place.reach);
  }

  #nameOf(index: number): string {
    return `item ${index} of ${this.#name}`;
  }

  #item(index: number): Recipe {
    const { steps, node } = this;
    const place = this.#place;
    const end = (stopsTheRest: boolean) => () => {
      this.#running--;
      if (stopsTheRest) place.reach.suspect();
    };
    const watchers = { onFinish: end(node.by === "any"), onFailure: end(node.by === "all" || node.by === "each") };
    return steps.from(place, () => {
      steps.world.expect("sources", ++this.#running <= node.concurrency, `${this.#name} ran ${this.#running} items at once`);
      return steps.row(this.#nameOf(index), node.body.slice(index, index + 1), place, watchers);
    });
  }

  /** Gives the indexes of the items. Unless it has ended by itself, it must be closed once. */
  readonly #source = (): AsyncIterableIterator<number> => {
    const { node } = this;
    const { world } = this.steps;
    let hasEnded = false;
    let returns = 0;
    world.atEnd(() => {
      world.expect(
        "sources",
        returns === 1 || (hasEnded && returns === 0),
        `the source of ${this.#name} was closed ${returns} times`,
      );
    });
    const source: AsyncIterableIterator<number> = {
      [Symbol.asyncIterator]: () => source,
      next: async () => {
        const isAhead = node.by !== "each" && this.#taken >= this.#read + node.concurrency;
        world.expect("sources", !isAhead && returns === 0, `${this.#name} read its source too far`);
        hasEnded = true;
        try {
          await world.act(`${this.#name}: next`, world.program.latency);
        } catch (error) {
          // A stream goes on to deliver the items that have started.
          if (node.by === "each") this.#place.reach.suspect();
          throw error;
        }
        hasEnded = this.#taken === node.body.length;
        return hasEnded ? { done: true, value: undefined } : { done: false, value: this.#taken++ };
      },
      async return() {
        returns++;
        return { done: true, value: undefined };
      },
    };
    return source;
  };

  #checkItem(result: AnyResult, index: number): void {
    const { steps } = this;
    if (!result.ok) return steps.checkError(this.#nameOf(index), result.error, this.#place);
    steps.world.expect("sources", result.value === this.#nameOf(index), `${this.#name} gave ${String(result.value)} at ${index}`);
  }

  #checkAll(results: AnyResult[]): string {
    this.steps.world.expect("sources", results.length === this.node.body.length, `${this.#name} gave ${results.length} items`);
    results.forEach((result, index) => this.#checkItem(result, index));
    return this.#name;
  }

  async #readStream(signal: AbortSignal): Promise<string> {
    const { node } = this;
    const { world } = this.steps;
    const options = { concurrency: node.concurrency, signal, onCleanupError: world.onCleanupError };
    const end = world.begin(this.#name);
    let last: AnyResult | undefined;
    for await (last of world.copies[node.copy].stream(this.#source, (index) => this.#item(index), options)) {
      this.#checkItem(last, this.#read);
      await world.sleep(world.program.latency);
      this.#read++;
      if (node.by !== "stream and break") continue;
      this.#place.reach.abort();
      break;
    }
    const isWhole = this.#read === node.body.length || node.by === "stream and break";
    world.expect("sources", isWhole || last?.ok === false, `${this.#name} ended early, with no error`);
    end();
    return this.#name;
  }

  recipe(): Recipe {
    const { node, steps } = this;
    const mon = steps.world.copies[node.copy];
    const options = { concurrency: node.concurrency };
    const items = () => node.body.map((_, index) => this.#item(index));
    // Each of these gives an array.
    const checkValues = (values: unknown) => this.#checkAll((values as unknown[]).map((value) => mon.ok(value)));
    switch (node.by) {
      case "all":
        return mon.AsyncTry.all(items(), options).map(checkValues);
      case "each":
        return mon.each(this.#source, (index) => this.#item(index), options).map(checkValues);
      case "allSettled":
        return mon.AsyncTry.allSettled(items(), options).map((results) => this.#checkAll(results as AnyResult[]));
      case "any":
        return mon.AsyncTry.any(items(), options)
          .map(() => this.#name)
          .mapError((error) => {
            const hasAll = error instanceof AggregateError && error.errors.length === node.body.length;
            if (hasAll) steps.world.errors.add(error);
            return error;
          });
      default:
        return steps.of(this.around, ({ signal }) => this.#readStream(signal));
    }
  }
}

export const group = (steps: Steps, node: Node<"group">, place: Place): Recipe => new Group(steps, node, place).recipe();
