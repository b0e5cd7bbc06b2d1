import { expect, it } from "vitest";
import { withSignal } from "./context.js";
import { Scope } from "./scope.js";

it("makes no signal until one is looked for", () => {
  let reads = 0;
  class Counting extends Scope {
    get signal() {
      reads++;
      return super.signal;
    }
  }
  const context = withSignal({ lease: 7 }, new Counting());

  expect([context.lease, "signal" in context, reads]).toEqual([7, true, 0]);
  expect(context.signal).toBeInstanceOf(AbortSignal);
});

it.each([
  ["spread", (context) => ({ ...context })],
  ["assigned", (context) => Object.assign({}, context)],
  ["copied by its descriptors", (context) => Object.defineProperties({}, Object.getOwnPropertyDescriptors(context))],
  ["inherited from", (context) => Object.create(context)],
  ["frozen", (context) => Object.freeze(context)],
])("keeps its signal and its fields when it is %s", (_, change) => {
  const scope = new Scope();
  const changed = change(withSignal({ lease: 7 }, scope));
  scope.abort("left");

  expect([changed.lease, changed.signal.reason]).toEqual([7, "left"]);
});
