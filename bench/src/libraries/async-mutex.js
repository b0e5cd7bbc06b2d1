import { Mutex } from "async-mutex";
import { contenders, counter } from "../speed/fixtures.js";

/** @param {number} input */
export async function mutex(input) {
  const lock = new Mutex();
  const { increment, total } = counter(input);
  await Promise.all(contenders.map(() => lock.runExclusive(increment)));
  return total();
}
