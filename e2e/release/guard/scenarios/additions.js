// What the first release lacks, around its packages and inside them. The first installation is always today's.
import assert from "node:assert/strict";
import { boom, database, errorOf, fail, forever, latch, leasedLock, turn, valueOf } from "./props.js";

const within = (mon, recipe) => mon.AsyncTry.ok().flatMap(() => recipe);
const unknownCommit = (mon) => database({ commit: () => Promise.reject(new mon.CommitUnknownError("no reply")) });

export default {
  async "a generator runs in the older transaction, and closes when it fails"(today, older) {
    const { log, manager } = database();
    const write = (text) => today.Transactional.of((tx) => tx.client.write(text));
    const steps = today.Transactional.gen(async function* () {
      try {
        yield* write(yield* older.Result.ok("a"));
        yield* today.Transactional.of(() => 1).flatMap(() => older.Transactional.of((tx) => tx.client.write("b")));
        yield* older.AsyncResult.error("no");
      } finally {
        yield* write("closing");
      }
    });
    const result = await older.Transactional.of(() => 1)
      .flatMap(() => steps)
      .withManager(manager)
      .execute();
    assert.deepEqual([errorOf(result), log], ["no", ["begin", "a", "b", "closing", "rollback"]]);
  },

  async "a generator runs under the older lock"(today, older) {
    const log = [];
    const steps = today.Locker.gen(async function* () {
      log.push(yield* today.Locker.of(({ lease }) => `use ${lease}`));
    });
    const locked = older.Locker.of(() => 1)
      .flatMap(() => steps)
      .withLock(leasedLock(log));
    valueOf(await locked.execute());
    assert.deepEqual(log, ["take lock", "use lease of lock", "end lease of lock"]);
  },

  async "the older abort closes a generator, and does not reach its clean-up"(today, older) {
    const controller = new AbortController();
    const seen = [];
    const steps = today.AsyncTry.gen(async function* () {
      try {
        yield* today.AsyncTry.of(() => forever(controller.abort(boom)));
      } finally {
        seen.push(yield* today.AsyncTry.of(({ signal }) => turn(signal.aborted)));
      }
    });
    const result = await within(older, steps).execute({ signal: controller.signal });
    assert.deepEqual([errorOf(result), seen], [boom, [false]]);
  },

  async "run takes the older recipes and Results"(today, older) {
    const { log, manager, savepoint } = database();
    const written = older.Transactional.of((tx) => tx.client.write("a")).flatMap(() =>
      savepoint(older, (tx) => tx.client.write("b")),
    );
    valueOf(await today.Transactional.run(manager, () => written));
    assert.equal(errorOf(await today.Transactional.run(manager, () => older.Result.error("no"))), "no");
    assert.equal(log.join(), "begin,a,set mon_1,b,release mon_1,commit,begin,rollback");
    assert.equal(valueOf(await today.Locker.run(new older.Mutex(), () => older.Locker.of(() => 1))), 1);
  },

  async "a decorated method joins the older transaction, and its throw dooms that"(today, older) {
    const { log, manager, transaction } = database();
    const method = today.transactional(manager)(async () => fail(), { kind: "method", name: "place" });
    const result = await transaction(older, () => assert.rejects(method(), boom)).execute();
    assert.ok(errorOf(result) instanceof today.RolledBackError);
    assert.deepEqual(log, ["begin", "rollback"]);
  },

  async "each and stream run the older recipes, and abort them"(today, older) {
    const double = (n) => older.AsyncTry.of(async () => n * 2);
    assert.deepEqual(valueOf(await within(older, today.each([1, 2, 3], double, { concurrency: 2 })).execute()), [2, 4, 6]);

    const started = latch();
    const slow = older.AsyncTry.of(({ signal }) => forever(started.open(signal)));
    for await (const result of today.stream([double(1), slow], (recipe) => recipe, { concurrency: 2 })) {
      assert.equal(valueOf(result), 2);
      await started;
      break;
    }
    assert.equal((await started).aborted, true);
  },

  async "delayFor is asked inside the older run"(today, older) {
    const asked = [];
    const delayFor = (error, attempt) => (asked.push([error, attempt]) === 1 ? 0 : Infinity);
    const retried = within(today, older.AsyncTry.error("busy")).retry({ attempts: 5, delayFor });
    assert.equal(errorOf(await within(older, retried).execute()), "busy");
    assert.equal(asked.join(" "), "busy,1 busy,2");
  },

  async "no retry follows the older unknown COMMIT, though its error was replaced"(today, older) {
    const { log, transaction } = unknownCommit(older);
    const replaced = within(
      today,
      transaction(older, () => "paid"),
    ).mapError(() => "failed");
    assert.equal(errorOf(await within(older, replaced.retry({ delay: 0, when: () => true })).execute()), "failed");
    assert.deepEqual(log, ["begin"]);
  },

  async "no retry follows an unknown COMMIT, though the older code around it replaced its error"(today, older) {
    const { log, transaction } = unknownCommit(today);
    const replaced = older.AsyncTry.all([transaction(today, () => "paid")]).mapError(() => "failed");
    assert.equal(errorOf(await within(today, replaced).retry({ delay: 0 }).execute()), "failed");
    assert.deepEqual(log, ["begin"]);
  },

  async "a new transaction borrows the older one's lock only through flatMap"(today, older) {
    const { manager, transaction } = database();
    const mutex = new older.Mutex();
    const take = (mon) => mon.Locker.of(() => "taken").withLock(mutex, { wait: 0 });
    const apart = today.Transactional.of(() => 1)
      .flatMap(() => take(today))
      .withManager(manager, { propagation: "new" });
    const holding = older.Transactional.of(() => 1).flatMap(() => take(older));

    assert.equal(
      valueOf(
        await holding
          .flatMap(() => apart)
          .withManager(manager)
          .execute(),
      ),
      "taken",
    );
    const awaited = await transaction(older, () =>
      take(older)
        .execute()
        .then(() => apart.execute()),
    ).execute();
    assert.ok(errorOf(awaited) instanceof older.LockBusyError);
  },
};
