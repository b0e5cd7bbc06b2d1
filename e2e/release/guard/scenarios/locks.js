import assert from "node:assert/strict";
import { boom, database, errorOf, forever, latch, leasedLock, turn, valueOf } from "./props.js";

const locked = (mon, lock, step, options) => mon.Locker.of(step).withLock(lock, options);
const holding = (mon, lock, next) =>
  mon.Locker.of(() => {})
    .flatMap(() => next)
    .withLock(lock);

export default {
  async "a local lock excludes the Lockers of both"(outer, inner) {
    const keys = new inner.KeyedMutex();
    const [mutex, semaphore] = [new inner.Mutex(), new inner.Semaphore(1)];
    for (const lockOf of [() => mutex, () => semaphore, () => keys.for("a")]) {
      const log = [];
      const work = (mon) => locked(mon, lockOf(), () => turn(log.push("in")).then(() => log.push("out"))).execute();
      await Promise.all([outer, inner, outer].map(work));
      assert.equal(log.join(), "in,out,in,out,in,out");
    }
    assert.equal(keys.size, 0);
  },

  async "a wait for the other's Mutex ends by its limit or an abort"(outer, inner) {
    const mutex = new inner.Mutex();
    await mutex.lock();
    for (const wait of [0, 5])
      assert.ok(errorOf(await locked(outer, mutex, () => 1, { wait }).execute()) instanceof inner.LockBusyError);
    const controller = new AbortController();
    const waiting = locked(outer, mutex, () => 1).execute({ signal: controller.signal });
    await turn();
    controller.abort(boom);
    assert.equal(errorOf(await waiting), boom);
    mutex.unlock();
    assert.equal(valueOf(await locked(outer, mutex, () => 1, { wait: 0 }).execute()), 1);
  },

  async "the other's steps run under a lock, and stop when its lease has run out"(outer, inner) {
    const lock = leasedLock();
    const seen = [];
    const steps = inner.Locker.of(({ lease }) => seen.push(lease))
      .map(lock.expire)
      .map(() => seen.push("too late"));
    assert.ok(errorOf(await holding(outer, lock, steps).execute()) instanceof inner.LockLostError);
    assert.deepEqual(seen, ["lease of lock"]);
  },

  async "the other enters a held lock again, past a second lock"(outer, inner) {
    for (const between of [outer, inner]) {
      const log = [];
      const [first, second] = [leasedLock(log, "a"), leasedLock(log, "b")];
      const again = locked(inner, first, ({ lease }) => log.push(`use ${lease}`));
      valueOf(await holding(outer, first, holding(between, second, again)).execute());
      assert.deepEqual(log, ["take a", "take b", "use lease of a", "end lease of b", "end lease of a"]);
    }
  },

  async "Lockers of both take turns inside a held lock"(outer, inner) {
    const log = [];
    const mutex = new outer.Mutex();
    const work = (mon) => locked(mon, mutex, () => turn(log.push("in")).then(() => log.push("out")));
    valueOf(await holding(outer, mutex, outer.AsyncTry.all([inner, outer, inner].map(work))).execute());
    assert.equal(log.join(), "in,out,in,out,in,out");
  },

  async "a lost lease aborts the other's Locker that entered it again"(outer, inner) {
    const lock = leasedLock();
    let seen;
    const again = locked(inner, lock, ({ signal }) => {
      seen = signal;
      setImmediate(lock.lose);
      return forever();
    });
    assert.ok(errorOf(await holding(outer, lock, again).execute()) instanceof inner.LockLostError);
    assert.equal(seen.reason.cause, boom);
  },

  async "the other's Locker learns that a lease which it shares ran out as its work finished"(outer, inner) {
    const lock = leasedLock();
    let error;
    const again = inner.AsyncTry.from(() => locked(inner, lock, lock.expire));
    await holding(outer, lock, {
      execute: async (options) => outer.Result.ok((error = errorOf(await again.execute(options)))),
    }).execute();
    assert.ok(error instanceof outer.LockLostError);
    assert.deepEqual([error.result.ok, error.retryable], [true, false]);
  },

  async "a lock stays held while the other's abandoned callback runs"(outer, inner) {
    const log = [];
    const lock = leasedLock(log);
    const finished = latch();
    const abandoned = inner.AsyncTry.from(() => locked(inner, lock, () => finished)).timeout(100);
    assert.ok(errorOf(await holding(outer, lock, abandoned).execute()) instanceof outer.TimeoutError);
    assert.deepEqual(log, ["take lock"]);
    finished.open();
    await turn();
    assert.deepEqual(log, ["take lock", "end lease of lock"]);
  },

  async "a transaction keeps the other's lock until it has ended"(outer, inner) {
    for (const [step, ending] of [
      [() => 1, "commit"],
      [() => inner.Result.error("no"), "rollback"],
    ]) {
      const { log, transaction } = database();
      await transaction(outer, () => locked(inner, leasedLock(log), step).execute()).execute();
      assert.deepEqual(log, ["begin", "take lock", ending, "end lease of lock"]);
    }
  },

  async "a transaction keeps a lock that was taken in the other's savepoint"(outer, inner) {
    const { log, transaction, savepoint } = database();
    const take = locked(outer, leasedLock(log), () => 1);
    valueOf(await transaction(outer, () => savepoint(inner, () => take.execute()).execute()).execute());
    assert.deepEqual(log, ["begin", "set mon_1", "take lock", "release mon_1", "commit", "end lease of lock"]);
  },

  async "Lockers of both share a transaction's lock, one at a time"(outer, inner) {
    for (const order of [
      [outer, inner, outer],
      [inner, outer, inner],
    ]) {
      const { log, transaction } = database();
      const lock = leasedLock(log);
      const work = (mon) =>
        locked(mon, lock, () => turn(log.push("in")).then(() => log.push("out")))
          .execute()
          .then(valueOf);
      valueOf(await transaction(outer, () => Promise.all(order.map(work))).execute());
      assert.equal(log.join(), "begin,take lock,in,out,in,out,in,out,commit,end lease of lock");
    }
  },

  async "a transaction of the other waits for a kept lock"(outer, inner) {
    const { log, transaction } = database();
    const keys = new inner.KeyedMutex();
    const work = (mon, other) =>
      transaction(mon, () =>
        locked(other, keys.for("a"), () => log.push("in"))
          .execute()
          .then(turn),
      ).execute();
    await Promise.all([work(outer, inner), work(inner, outer)]);
    assert.deepEqual([log.filter((line) => line !== "begin"), keys.size], [["in", "commit", "in", "commit"], 0]);
  },

  async "a transaction does not commit once the other's lock that it keeps is lost"(outer, inner) {
    for (const end of ["expire", "lose"]) {
      const { log, transaction } = database();
      const lock = leasedLock();
      const result = await transaction(outer, async () => {
        valueOf(await locked(inner, lock, () => 1).execute());
        lock[end]();
        if (end === "lose") await forever();
      }).execute();
      assert.ok(errorOf(result) instanceof outer.LockLostError);
      assert.deepEqual(log, ["begin", "rollback"]);
    }
  },

  async "the other's transaction does not commit once a lease around it has run out"(outer, inner) {
    for (const between of [outer, inner]) {
      const { log, transaction } = database();
      const [first, second] = [leasedLock(), leasedLock()];
      const result = await locked(outer, first, () =>
        locked(between, second, () => transaction(inner, first.expire).execute()).execute(),
      ).execute();
      assert.ok(errorOf(result) instanceof inner.LockLostError);
      assert.deepEqual(log, ["begin", "rollback"]);
    }
  },

  async "a transaction is still found under the other's leased lock"(outer, inner) {
    const { manager, transaction } = database();
    const result = await transaction(outer, (tx) =>
      locked(inner, leasedLock(), () => outer.currentTransaction(manager) === tx).execute(),
    ).execute();
    assert.equal(valueOf(result), true);
  },
};
