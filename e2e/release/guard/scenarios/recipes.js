import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import { boom, database, errorOf, fail, forever, latch, valueOf } from "./props.js";

const within = (mon, recipe) => mon.AsyncTry.from(() => recipe);

/** A transaction whose COMMIT succeeds just after the run around it has timed out. */
function lateCommit(mon) {
  const timedOut = latch();
  const { log, transaction } = database({ commit: () => timedOut });
  return { log, timedOut, pay: transaction(mon, () => "paid") };
}

export default {
  "a Try runs inside the other's, to any depth"(outer, inner) {
    const log = [];
    const steps = inner.Try.of(fail)
      .recover(() => outer.Try.ok(1))
      .map((count) => count + 1)
      .finally(() => log.push("finally"));
    assert.deepEqual([valueOf(outer.Try.all([steps, inner.Result.ok(3)]).execute()), log], [[2, 3], ["finally"]]);

    const nest = (depth) => (depth % 2 ? inner : outer).Try.from(() => (depth ? nest(depth - 1) : inner.Try.ok("bottom")));
    assert.equal(valueOf(nest(20_000).execute()), "bottom");
  },

  async "every step of an AsyncTry runs inside the other's"(outer, inner) {
    const log = [];
    const steps = inner.AsyncTry.of(async () => 1)
      .map(async (count) => count + 1)
      .peek((count) => log.push(count))
      .flatMap((count) => outer.Try.ok(count))
      .filter(
        (count) => count > 2,
        () => "low",
      )
      .mapError((error) => new RangeError(error))
      .recover(RangeError, ({ message }) => outer.AsyncTry.ok(message))
      .finally(() => log.push("finally"));
    const result = await within(outer, steps)
      .map((text) => `too ${text}`)
      .execute();
    assert.deepEqual([valueOf(result), log], ["too low", [2, "finally"]]);
  },

  async "AsyncTries nest in each other to any depth"(outer, inner) {
    const nest = (depth) => (depth % 2 ? inner : outer).AsyncTry.from(() => (depth ? nest(depth - 1) : inner.Try.ok("bottom")));
    assert.equal(valueOf(await nest(20_000).execute()), "bottom");
  },

  async "an abort ends the other's step, and its resource is released"(outer, inner) {
    const controller = new AbortController();
    const released = [];
    let seen;
    const stuck = outer.AsyncTry.of(({ signal }) => {
      seen = signal;
      controller.abort(boom);
      return forever();
    });
    const using = inner.AsyncTry.using(
      () => "file",
      () => stuck,
      (resource) => released.push(resource),
    );
    assert.equal(errorOf(await within(outer, using).execute({ signal: controller.signal })), boom);
    assert.deepEqual([seen.reason, released, getEventListeners(controller.signal, "abort")], [boom, ["file"], []]);
  },

  async "an abort that comes as the other's timeout or all begins keeps its reason"(outer, inner) {
    for (const recipe of [inner.AsyncTry.ok().timeout(60_000), inner.AsyncTry.all([inner.Result.ok()])]) {
      const errors = new Set();
      for (let microtasks = 0; microtasks < 12; microtasks++) {
        const controller = new AbortController();
        const running = outer.AsyncTry.from(async () => recipe).execute({ signal: controller.signal });
        for (let waited = 0; waited < microtasks; waited++) await undefined;
        controller.abort(boom);
        (await running).onError((error) => errors.add(error));
      }
      assert.deepEqual([...errors], [boom]);
    }
  },

  async "a failed clean-up reaches the other's onCleanupError"(outer, inner) {
    const reported = [];
    const failing = inner.AsyncTry.error("first").finally(fail);
    const recipe = within(
      outer,
      inner.AsyncTry.allSettled([failing]).flatMap(() => failing),
    );
    assert.equal(errorOf(await recipe.execute({ onCleanupError: (error) => reported.push(error) })), "first");
    assert.deepEqual(reported, [boom, boom]);
  },

  async "a timeout ends the other's step, and no step after it"(outer, inner) {
    let seen;
    const slow = outer.AsyncTry.of(({ signal }) => {
      seen = signal;
      return forever();
    });
    const result = await within(outer, within(inner, slow).timeout(1))
      .recover(outer.TimeoutError, () => inner.AsyncTry.of(({ signal }) => signal.aborted))
      .execute();
    assert.equal(valueOf(result), false);
    assert.ok(seen.reason instanceof inner.TimeoutError);
  },

  async "timeouts of both follow each other in one run"(outer, inner) {
    const step = (mon) => mon.AsyncTry.of(({ signal }) => signal.aborted).timeout(60_000);
    const result = await step(outer)
      .flatMap(() => step(inner))
      .flatMap(() => step(outer))
      .execute();
    assert.equal(valueOf(result), false);
  },

  async "a retry runs inside the other's, and around it"(outer, inner) {
    let runs = 0;
    const retried = [];
    const flaky = outer.AsyncTry.of(() => (++runs < 4 ? fail() : runs));
    const twice = within(inner, flaky).retry({
      attempts: 2,
      delay: 1,
      when: Error,
      onRetry: (_, attempt) => retried.push(attempt),
    });
    assert.equal(valueOf(await within(outer, twice).retry({ delay: 0 }).execute()), 4);
    assert.deepEqual(retried, [1, 1]);
  },

  async "an abort ends the wait of the other's retry"(outer, inner) {
    const controller = new AbortController();
    const onRetry = () => void setImmediate(() => controller.abort(boom));
    const waiting = inner.AsyncTry.error("busy").retry({ delay: 2 ** 30, maxDelay: 2 ** 30, jitter: false, onRetry });
    assert.equal(errorOf(await within(outer, waiting).execute({ signal: controller.signal })), boom);
  },

  async "no retry follows the other's unknown COMMIT"(outer, inner) {
    const { log, transaction } = database({ commit: () => Promise.reject(new inner.CommitUnknownError("no reply")) });
    const result = await within(
      outer,
      transaction(inner, () => "paid"),
    )
      .retry({ delay: 0 })
      .execute();
    assert.ok(errorOf(result) instanceof outer.CommitUnknownError);
    assert.deepEqual(log, ["begin"]);
  },

  async "no retry repeats what committed in spite of a timeout, wherever the other ran it"(outer, inner) {
    const timed = (mon, { pay, timedOut }) =>
      mon.AsyncTry.from(({ signal }) => {
        signal.addEventListener("abort", () => setImmediate(timedOut.open));
        return pay;
      })
        .map(fail)
        .timeout(50);
    const routes = [
      (commit) => within(outer, timed(inner, commit).retry({ delay: 0 })),
      (commit) => within(outer, inner.AsyncTry.all([timed(inner, commit)])).retry({ delay: 0 }),
      (commit) =>
        within(
          outer,
          inner.Locker.of(() => 1)
            .flatMap(() => timed(inner, commit))
            .withLock(new inner.Mutex()),
        ).retry({ delay: 0 }),
    ];
    for (const route of routes) {
      const commit = lateCommit(inner);
      errorOf(await route(commit).execute());
      assert.deepEqual(commit.log, ["begin"]);
    }
  },

  async "all, allSettled and any take the other's recipes, and run inside them"(outer, inner) {
    const [one, late] = [outer.AsyncTry.of(async () => 1), outer.AsyncTry.error("late")];
    const run = async (recipe) => valueOf(await within(outer, recipe).execute());
    assert.deepEqual(await run(inner.AsyncTry.all({ one, two: outer.Try.ok(2) }, { concurrency: 1 })), { one: 1, two: 2 });
    assert.deepEqual(
      (await run(inner.AsyncTry.allSettled([one, late]))).map(({ ok }) => ok),
      [true, false],
    );
    assert.equal(await run(inner.AsyncTry.any([late, one])), 1);
    assert.deepEqual(errorOf(await within(outer, inner.AsyncTry.any([late])).execute()).errors, ["late"]);
  },

  async "all and any abort the other's recipes once they are decided"(outer, inner) {
    for (const [method, decisive] of [
      ["all", inner.Result.error("no")],
      ["any", inner.Result.ok("yes")],
    ]) {
      const started = latch();
      const slow = inner.AsyncTry.of(({ signal }) => {
        started.open(signal);
        return forever();
      });
      const result = await outer.AsyncTry[method]([slow, inner.AsyncTry.from(() => started.then(() => decisive))]).execute();
      assert.deepEqual([{ ...result }, (await started).aborted], [{ ...decisive }, true]);
    }
  },
};
