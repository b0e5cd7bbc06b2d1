import assert from "node:assert/strict";
import { boom, database, errorOf, fail, forever, latch, turn, valueOf } from "./props.js";

const conflict = new Error("conflict");
const isRetryable = (error) => error === conflict;
const propagations = ["join", "savepoint"];

export default {
  async "the other's steps run in a transaction"(outer, inner) {
    const { log, manager } = database();
    const steps = inner.Transactional.of((tx) => tx.client.write("a")).map((_, tx) => tx.afterCommit(() => log.push("hook")));
    const result = await outer.Transactional.of(() => 1)
      .flatMap(() => steps)
      .map(() => inner.Result.ok(2))
      .withManager(manager)
      .execute();
    assert.deepEqual([valueOf(result), log], [2, ["begin", "a", "commit", "hook"]]);
  },

  async "the other finds a transaction and joins it"(outer, inner) {
    const { log, manager, transaction } = database();
    const result = await transaction(outer, async (tx) => {
      assert.equal(inner.currentTransaction(manager), tx);
      const joining = transaction(inner, (own) => [own.client === tx.client, outer.currentTransaction(manager) === own], {
        propagation: "mandatory",
      });
      return joining.execute();
    }).execute();
    assert.deepEqual(
      [valueOf(result), log],
      [
        [true, true],
        ["begin", "commit"],
      ],
    );
  },

  async "the other finds a transaction behind that of another database"(outer, inner) {
    const [orders, audit] = [database(), database()];
    const write = (mon, { transaction }) => transaction(mon, (tx) => tx.client.write("a")).execute();
    const both = () => write(inner, orders).then(() => write(outer, orders));
    for (const between of [outer, inner]) {
      valueOf(await orders.transaction(outer, () => audit.transaction(between, both).execute()).execute());
      assert.deepEqual(orders.log.splice(0), ["begin", "a", "a", "commit"]);
    }
  },

  async "the options of the other's execute reach its steps"(outer, inner) {
    const { manager, transaction } = database();
    const reported = [];
    const joining = inner.Transactional.of(() => 1)
      .flatMap(() => inner.AsyncTry.error("first").finally(fail))
      .withManager(manager);
    await transaction(outer, () => joining.execute({ onCleanupError: (error) => reported.push(error) })).execute();
    assert.deepEqual(reported, [boom]);
  },

  async "the other's failure dooms the transaction that it joined"(outer, inner) {
    const { log, transaction } = database();
    const result = await transaction(outer, async () => void (await transaction(inner, fail).execute())).execute();
    assert.ok(errorOf(result) instanceof outer.RolledBackError);
    assert.deepEqual([result.error.cause, log], [boom, ["begin", "rollback"]]);
  },

  async "the other's savepoint is released or undone alone"(outer, inner) {
    for (const overrides of [{}, { withGate: undefined }]) {
      const { log, transaction, savepoint } = database(overrides);
      const result = await transaction(outer, async () => {
        valueOf(await savepoint(outer, (tx) => tx.client.write("a")).execute());
        valueOf(await savepoint(inner, (tx) => tx.client.write("b")).execute());
        assert.equal(errorOf(await savepoint(inner, (tx) => tx.client.write("c").then(fail)).execute()), boom);
      }).execute();
      valueOf(result);
      assert.equal(log.join(), "begin,set mon_1,a,release mon_1,set mon_2,b,release mon_2,set mon_3,c,undo mon_3,commit");
    }
  },

  async "hooks follow the fate of the savepoints around them"(outer, inner) {
    for (const [parent, child] of [
      [inner, outer],
      [outer, inner],
      [inner, inner],
    ]) {
      const { transaction, savepoint } = database();
      const called = [];
      const hooks = (name) => (tx) => {
        tx.afterCommit(() => called.push(`${name} committed`));
        tx.afterRollback(() => called.push(`${name} rolled back`));
      };
      const deep = (name) => savepoint(parent, () => savepoint(child, hooks(name)).execute()).execute();
      const result = await transaction(outer, async () => {
        await transaction(inner, hooks("joined")).execute();
        await savepoint(parent, () => deep("kept")).execute();
        await savepoint(parent, () => deep("undone").then(fail)).execute();
      }).execute();
      valueOf(result);
      assert.deepEqual(called.sort(), ["joined committed", "kept committed", "undone rolled back"]);
    }
  },

  async "savepoints of both take turns"(outer, inner) {
    const { log, transaction, savepoint } = database();
    const write = (mon) =>
      savepoint(mon, (tx) => tx.client.write("a", turn))
        .execute()
        .then(valueOf);
    valueOf(await transaction(outer, () => Promise.all([write(inner), write(outer), write(inner)])).execute());
    assert.equal(log.join(), "begin,set mon_1,a,release mon_1,set mon_2,a,release mon_2,set mon_3,a,release mon_3,commit");
  },

  async "a query on the outer client belongs to the other's savepoint that sends it"(outer, inner) {
    const { log, transaction, savepoint } = database();
    const result = await transaction(outer, async (tx) => {
      await savepoint(inner, () => tx.client.write("a").then(fail)).execute();
      await savepoint(
        inner,
        async (own) => void (await savepoint(outer, () => own.client.write("b").then(fail)).execute()),
      ).execute();
    }).execute();
    valueOf(result);
    assert.equal(log.join(), "begin,set mon_1,a,undo mon_1,set mon_2,set mon_3,b,undo mon_3,release mon_2,commit");
  },

  async "the whole fails when the other's savepoint undoes a write made outside it"(outer, inner) {
    for (const between of [undefined, outer, inner]) {
      const { log, transaction, savepoint } = database();
      const [opened, written] = [latch(), latch()];
      const failing = savepoint(inner, () => {
        opened.open();
        return written.then(fail);
      });
      const result = await transaction(outer, async (tx) => {
        const ended = (between ? savepoint(between, async () => void (await failing.execute())) : failing).execute();
        await opened;
        await tx.client.write("outside");
        written.open();
        await ended;
      }).execute();
      assert.ok(errorOf(result) instanceof outer.RolledBackError);
      assert.equal(log.at(-1), "rollback");
    }
  },

  async "the whole fails when the other's savepoint cannot be undone"(outer, inner) {
    const { log, transaction, savepoint } = database({ rollbackToSavepoint: fail });
    const reported = [];
    const onCleanupError = (error) => reported.push(error);
    const result = await transaction(
      outer,
      async () => void (await savepoint(inner, fail).execute({ onCleanupError })),
    ).execute();
    assert.ok(errorOf(result) instanceof outer.RolledBackError);
    assert.deepEqual([log, reported], [["begin", "set mon_1", "rollback"], [boom]]);
  },

  async "COMMIT waits for the other's work that nobody awaited"(outer, inner) {
    for (const propagation of propagations) {
      const { log, transaction } = database();
      const slow = transaction(inner, (tx) => turn().then(() => tx.client.write("slow")), { propagation });
      valueOf(await transaction(outer, () => void slow.execute()).execute());
      assert.deepEqual(
        log.filter((line) => !line.includes("mon_")),
        ["begin", "slow", "commit"],
      );
    }
  },

  async "the other's late work is refused"(outer, inner) {
    const { log, transaction } = database();
    const ended = latch();
    let late;
    await transaction(
      outer,
      () => void (late = ended.then(() => transaction(inner, () => log.push("late")).execute())),
    ).execute();
    ended.open();
    assert.ok(errorOf(await late) instanceof outer.TransactionClosedError);
    assert.deepEqual(log, ["begin", "commit"]);
  },

  async "the other may ask for the isolation that a transaction has, and no more"(outer, inner) {
    const { transaction } = database();
    const asking = (isolation) =>
      transaction(outer, () => transaction(inner, () => 1, { isolation }).execute(), { isolation: "repeatable read" }).execute();
    assert.equal(valueOf(await asking("repeatable read")), 1);
    assert.ok(errorOf(await asking("serializable")) instanceof outer.PropagationError);
  },

  async "a conflict inside the other retries the whole, even if it is caught"(outer, inner) {
    const raise = () => Promise.reject(conflict);
    for (const propagation of propagations) {
      for (const meetConflict of [raise, (tx) => tx.client.write("a", raise).catch(() => {})]) {
        const { transaction } = database({ isRetryable });
        const attempts = [];
        const work = transaction(inner, (tx) => attempts.push(tx.attempt) === 1 && meetConflict(tx), { propagation });
        valueOf(await transaction(outer, async () => void (await work.execute()), { retry: { delay: 0 } }).execute());
        assert.deepEqual(attempts, [1, 2]);
      }
    }
  },

  async "an abort reaches the other's work, and rolls back"(outer, inner) {
    for (const propagation of propagations) {
      const { log, transaction } = database();
      const controller = new AbortController();
      let seen;
      let nested;
      const stuck = ({ signal }) => {
        seen = signal;
        controller.abort(boom);
        return forever();
      };
      const whole = transaction(outer, () => (nested = transaction(inner, stuck, { propagation }).execute()));
      assert.equal(errorOf(await whole.execute({ signal: controller.signal })), boom);
      assert.deepEqual([errorOf(await nested), seen.reason, log.at(-1)], [boom, boom, "rollback"]);
    }
  },

  async "the other's timeout interrupts the query of the transaction that it joined"(outer, inner) {
    const interrupted = [];
    const { transaction } = database({ interrupt: (client) => interrupted.push(client) });
    let client;
    const result = await transaction(outer, async (tx) => {
      client = tx.client;
      await transaction(inner, forever, { timeout: 20 }).execute();
    }).execute();
    assert.ok(errorOf(result).cause instanceof outer.TimeoutError);
    assert.deepEqual(interrupted, [client]);
  },

  async "the other's savepoint times out alone"(outer, inner) {
    const { log, transaction, savepoint } = database();
    const result = await transaction(outer, async () =>
      errorOf(await savepoint(inner, forever, { timeout: 100 }).execute()),
    ).execute();
    assert.ok(valueOf(result) instanceof outer.TimeoutError);
    assert.deepEqual(log, ["begin", "set mon_1", "undo mon_1", "commit"]);
  },

  async "the other's new transaction stands alone, unless there is one connection"(outer, inner) {
    const run = ({ transaction }) =>
      transaction(outer, () => transaction(inner, () => 1, { propagation: "new" }).execute()).execute();
    const pool = database();
    valueOf(await run(pool));
    assert.deepEqual(pool.log, ["begin", "begin", "commit", "commit"]);
    assert.ok(errorOf(await run(database({ exclusive: true }))) instanceof outer.PropagationError);
  },

  async "transactions of both queue for one connection"(outer, inner) {
    const { log, transaction } = database({ exclusive: true });
    await Promise.all([outer, inner, outer].map((mon) => transaction(mon, turn).execute().then(valueOf)));
    assert.equal(log.join(), "begin,commit,begin,commit,begin,commit");
  },

  async "a manager may answer with the other's Results and recipes"(outer, inner) {
    const { log, transaction } = database({ begin: () => inner.AsyncTry.ok("client"), commit: () => inner.Result.error(boom) });
    assert.equal(errorOf(await transaction(outer, (tx) => log.push(tx.client)).execute()), boom);
    assert.deepEqual(log, ["client", "rollback"]);
  },

  async "the other's recipe is refused as the value of a step"(outer, inner) {
    const result = await database()
      .transaction(outer, () => inner.Transactional.of(() => 1))
      .execute();
    assert.match(errorOf(result).message, /flatMap/);
  },
};
