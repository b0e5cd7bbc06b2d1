// As in a browser, where a transaction reaches inner work only through the options of `execute`.
import assert from "node:assert/strict";
import { database, fail, leasedLock, valueOf } from "./props.js";

export function prepare() {
  delete process.getBuiltinModule;
}

export default {
  async "the other joins through flatMap, sets a savepoint and has its lock kept"(outer, inner) {
    const { log, manager, transaction, savepoint } = database();
    const result = await outer.Transactional.of(() => assert.equal(inner.currentTransaction(manager), undefined))
      .flatMap(() => transaction(inner, (tx) => tx.client.write("a")))
      .flatMap(() => inner.AsyncTry.from(() => savepoint(inner, fail)).recover(() => outer.Result.ok()))
      .flatMap(() => inner.Locker.of(() => 1).withLock(leasedLock(log)))
      .withManager(manager)
      .execute();
    valueOf(result);
    assert.deepEqual(log, ["begin", "a", "set mon_1", "undo mon_1", "take lock", "commit", "end lease of lock"]);
  },
};
