import { Lazy, TailCall } from "@mon/lazy";
import { LinkedList } from "@mon/list";
import { AsyncResult } from "@mon/result";
import { Locker, Mutex } from "@mon/transactional";
import { Tree } from "@mon/tree";
import { AsyncTry, Try } from "@mon/try";

/** @param {number} n */
const increment = (n) => n + 1;

/** @type {<T>(size: number, start: T, extend: (built: T) => T) => T} */
function repeat(size, start, extend) {
  let built = start;
  for (let done = 0; done < size; done++) built = extend(built);
  return built;
}

/** @param {Tree<number>} tree */
const countNodes = (tree) => tree.fold((_item, /** @type {number[]} */ counts) => counts.reduce((sum, count) => sum + count, 1));

/**
 * `build` makes something of a size, whose memory is measured. `run` then goes through all of it, and counts that size again.
 *
 * @template T
 * @param {(size: number) => T} build
 * @param {(built: T) => number | Promise<number>} run
 * @returns {(size: number) => () => number | Promise<number>}
 */
const caseOf = (build, run) => (size) => {
  const built = build(size);
  return () => run(built);
};

/** Each case builds something of a size, and gives the function that runs it. */
export const cases = {
  "Try steps": caseOf(
    (size) =>
      repeat(
        size,
        Try.of(() => 0),
        (recipe) => recipe.map(increment),
      ),
    (recipe) => recipe.execute().orElseThrow(),
  ),
  "AsyncTry steps": caseOf(
    (size) =>
      repeat(
        size,
        AsyncTry.of(async () => 0),
        (recipe) => recipe.map(increment),
      ),
    async (recipe) => (await recipe.execute()).orElseThrow(),
  ),
  "AsyncResult steps": caseOf(
    (size) =>
      repeat(
        size,
        AsyncResult.of(async () => 0),
        (chain) => chain.map(increment),
      ),
    (chain) => chain.orElseThrow(),
  ),
  "Lazy steps": caseOf(
    (size) =>
      repeat(
        size,
        Lazy.of(() => 0),
        (lazy) => lazy.map(increment),
      ),
    (lazy) => lazy.value(),
  ),
  "TailCall steps": caseOf(
    (size) => repeat(size, TailCall.complete(0), (call) => call.map(increment)),
    (call) => call.execute(),
  ),
  "Tree nodes, balanced": caseOf(
    (size) => Tree.unfold(1, (n) => [2 * n, 2 * n + 1].filter((child) => child <= size)),
    (tree) => countNodes(tree.map(increment)),
  ),
  "Tree nodes, in one line": caseOf(
    (size) => Tree.unfold(1, (n) => (n < size ? [n + 1] : [])),
    (tree) => countNodes(tree.map(increment)),
  ),
  "LinkedList elements": caseOf(
    (size) => repeat(size - 1, LinkedList.of(0), (list) => list.add(0)),
    (list) =>
      list
        .map(increment)
        .toArray()
        .reduce((sum, one) => sum + one),
  ),
  "Mutex waiters": caseOf(
    (size) => {
      const mutex = new Mutex();
      let served = 0;
      const waiter = Locker.of(() => ++served).withLock(mutex);
      mutex.lock();
      return { mutex, last: repeat(size - 1, waiter.execute(), () => waiter.execute()) };
    },
    async ({ mutex, last }) => {
      mutex.unlock();
      return (await last).orElseThrow();
    },
  ),
};
