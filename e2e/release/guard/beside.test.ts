import { describe, expect, inject, it } from "vitest";
import { failuresOf, inMemory, pairs } from "./installations.js";

const installations = inject("installations");

describe.each(pairs)("with $inner inside $outer", ({ outer, inner }) => {
  it("values, recipes, transactions and locks work together", async () => {
    expect(await failuresOf(installations[outer], installations[inner], inMemory)).toBe("");
  });

  it("a transaction is passed on where there is no async context", async () => {
    expect(await failuresOf(installations[outer], installations[inner], ["no-async-context"])).toBe("");
  });
});

it.each(["first", "upgraded"] as const)("what the first release lacks works with %s", async (older) => {
  expect(await failuresOf(installations.today, installations[older], ["additions"])).toBe("");
});
