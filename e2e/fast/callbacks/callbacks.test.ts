import { Locker, Mutex, Transactional } from "@mon/transactional";
import { AsyncTry, Try } from "@mon/try";
import { describe, expect, it } from "vitest";
import { observePromise, observeResult, observeValue, observeWork } from "./observe.js";
import { managerWith, probes } from "./probes.js";
import { readTable } from "./table.js";

const table = readTable();

// For each sort of recipe and of generator: the words with which a cell lets this sort alone through, and how to make one that does some work.
const recipes = [
  ["a Try", Try.from],
  [undefined, AsyncTry.from],
  [undefined, (work) => Transactional.of(work).withManager(managerWith())],
  [undefined, (work) => Locker.of(work).withLock(new Mutex())],
];
const generators = [
  [
    "sync",
    function* (work) {
      yield* work();
    },
  ],
  [
    "async",
    async function* (work) {
      yield* work();
    },
  ],
];

const atOnce = (given) => given;
const inPromise = async (given) => given;

it("the manual's table names each callback once", () => {
  const probed = Object.entries(probes).flatMap(([type, byName]) => Object.keys(byName).map((name) => `${type}: ${name}`));

  expect(table.map(({ type, name }) => `${type}: ${name}`).sort()).toEqual(probed.sort());
});

describe.each(table.map((row) => [`${row.type}: ${row.name}`, row]))("%s", (_title, { type, name, cells }) => {
  const probe = probes[type]?.[name];
  const deliveries = cells.promise === "awaited" ? [atOnce, inPromise] : [atOnce];

  async function expectWork(cell, sorts) {
    for (const deliver of deliveries) {
      for (const [sort, make] of sorts) {
        const [fate, onlySort] = cell.split(" if ");
        expect(await observeWork(probe, deliver, make)).toBe(!onlySort || onlySort === sort ? fate : "refused");
      }
    }
  }

  it(`a value is ${cells.value}`, async () => {
    for (const deliver of deliveries) expect(await observeValue(probe, deliver)).toBe(cells.value);
  });

  it(`a promise is ${cells.promise}`, async () => {
    expect(await observePromise(probe)).toBe(cells.promise);
  });

  it(`a Result is ${cells.result}`, async () => {
    for (const deliver of deliveries) expect(await observeResult(probe, deliver)).toBe(cells.result);
  });

  it(`a recipe is ${cells.recipe}`, () => expectWork(cells.recipe, recipes));

  it(`a generator is ${cells.generator}`, () => expectWork(cells.generator, generators));
});
