import { Lazy, TailCall } from "@mon/lazy";
import { LinkedList } from "@mon/list";
import { AsyncResult } from "@mon/result";
import { Locker, Mutex } from "@mon/transactional";
import { Tree } from "@mon/tree";
import { AsyncTry, Try } from "@mon/try";

const increment = (n) => n + 1;

function repeat(size, start, extend) {
  let built = start;
  for (let done = 0; done < size; done++) built = extend(built);
  return built;
}

const chainOf = (start) => (size) => repeat(size, start(), (chain) => chain.map(increment));
const countNodes = (tree) => tree.fold((_item, counts) => counts.reduce((sum, count) => sum + count, 1));

/** `build` makes something of a size, whose memory is measured. `run` then goes through all of it, and counts that size again. */
export const cases = {
  "Try steps": { build: chainOf(() => Try.ok(0)), run: (recipe) => recipe.execute().value },
  "AsyncTry steps": { build: chainOf(() => AsyncTry.of(async () => 0)), run: async (recipe) => (await recipe.execute()).value },
  "AsyncResult steps": { build: chainOf(() => AsyncResult.of(async () => 0)), run: (chain) => chain.orElseThrow() },
  "Lazy steps": { build: chainOf(() => Lazy.of(() => 0)), run: (lazy) => lazy.value() },
  "TailCall steps": { build: chainOf(() => TailCall.complete(0)), run: (call) => call.execute() },
  "Tree nodes, balanced": {
    build: (size) => Tree.unfold(1, (n) => [2 * n, 2 * n + 1].filter((child) => child <= size)),
    run: (tree) => countNodes(tree.map(increment)),
  },
  "Tree nodes, in one line": {
    build: (size) => Tree.unfold(1, (n) => (n < size ? [n + 1] : [])),
    run: (tree) => countNodes(tree.map(increment)),
  },
  "LinkedList elements": {
    build: (size) => repeat(size, LinkedList.empty(), (list) => list.add(0)),
    run: (list) =>
      list
        .map(increment)
        .toArray()
        .reduce((sum, one) => sum + one),
  },
  "Mutex waiters": {
    build(size) {
      const mutex = new Mutex();
      let served = 0;
      const waiter = Locker.of(() => ++served).withLock(mutex);
      mutex.lock();
      return { mutex, last: repeat(size, undefined, () => waiter.execute()) };
    },
    async run({ mutex, last }) {
      mutex.unlock();
      return (await last).value;
    },
  },
};
