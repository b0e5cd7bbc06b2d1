import pMap, { pMapIterable } from "p-map";
import { concurrency, contenders, pick } from "../speed/fixtures.js";

/** @param {number} input */
export const mapAll = async (input) => pick(await pMap(contenders, async (n) => n + input, { concurrency }), input);

/** @param {number} input */
export async function mapLazily(input) {
  let sum = 0;
  for await (const value of pMapIterable(contenders, async (n) => n + input, { concurrency })) sum += value;
  return sum;
}
