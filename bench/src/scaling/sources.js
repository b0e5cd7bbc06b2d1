import { ok } from "@mon/result";
import { each, stream } from "@mon/try";
import { pMapIterable } from "p-map";
import { concurrency } from "../speed/fixtures.js";

/** @typedef {(items: () => AsyncIterable<number>) => Promise<number>} Reader */

/** @param {AsyncIterable<unknown>} items */
async function count(items) {
  let counted = 0;
  for await (const item of items) if (item) counted++;
  return counted;
}

/**
 * Each reader goes through all the items of an async source, and counts them.
 *
 * @satisfies {Record<string, Reader>}
 */
export const readers = {
  stream: (items) => count(stream(items, async (n) => ok(n), { concurrency })),
  pMapIterable: (items) => count(pMapIterable(items(), async (n) => n, { concurrency })),
  "each, with the list that it gives": async (items) =>
    (await each(items, async (n) => ok(n), { concurrency }).execute()).orElseThrow().length,
};
