import { AsyncLocalStorage } from "node:async_hooks";
import { tracingChannel } from "node:diagnostics_channel";
import { error, ok } from "@mon/core";
import { expect, it, onTestFinished } from "vitest";
import { KeyedMutex, Locker, Mutex, Transactional } from "./index.js";
import { Conflict, memory } from "./testing/memory.js";
import { gate } from "./testing/time.js";

function record(name) {
  const messages = [];
  const handlers = { asyncEnd: (message) => messages.push({ ...message }) };
  const channel = tracingChannel(name);
  channel.subscribe(handlers);
  onTestFinished(() => channel.unsubscribe(handlers));
  return messages;
}

it("publishes one span for each execute of a transaction, over all attempts", async () => {
  const [messages, { manager }] = [record("mon:transaction"), memory()];
  const body = async ({ attempt }) => {
    if (attempt === 1) return error(new Conflict());
    await Transactional.run(manager, () => error("no"), { propagation: "savepoint" });
    return Transactional.run(manager, () => 1);
  };
  await Transactional.run(manager, body, { isolation: "serializable", readOnly: true, retry: { delay: 0 } });

  expect(messages).toEqual([
    { result: error("no"), attempts: 1, isolation: undefined, readOnly: false, propagation: "savepoint" },
    { result: ok(1), attempts: 1, isolation: undefined, readOnly: false, propagation: "join" },
    { result: ok(1), attempts: 2, isolation: "serializable", readOnly: true, propagation: "join" },
  ]);
});

it("publishes each taking of a lock, with its name and the wait", async () => {
  const [messages, locks, done] = [record("mon:lock"), new KeyedMutex(), gate()];
  const first = Locker.run(locks.for("ada"), () => done.opened);
  const busy = await Locker.run(
    () => locks.for("ada"),
    () => 1,
    { wait: 20 },
  );
  done.open("first");
  await first;

  expect(messages).toEqual([
    { name: "ada", waited: expect.toSatisfy((waited) => waited >= 10), result: busy },
    { name: "ada", waited: expect.any(Number), result: ok("first") },
  ]);
});

it("publishes a failure to begin or to lock as the result", async () => {
  const [transactions, locks, down] = [record("mon:transaction"), record("mon:lock"), new Error("down")];
  const fail = () => Promise.reject(down);
  await Transactional.run(memory({ begin: fail }).manager, () => 1);
  await Locker.run({ name: "report", lock: fail, unlock() {} }, () => 1);

  expect(transactions).toMatchObject([{ result: error(down), attempts: 1 }]);
  expect(locks).toMatchObject([{ result: error(down), name: "report" }]);
});

it("puts a lock's bound store around its own steps, also after a wait", async () => {
  const [spans, mutex] = [new AsyncLocalStorage(), new Mutex()];
  const { start } = tracingChannel("mon:lock");
  let count = 0;
  start.bindStore(spans, () => ++count);
  onTestFinished(() => start.unbindStore(spans));
  const use = () => Locker.run(mutex, async () => spans.getStore());

  expect(await Promise.all([use(), use()])).toEqual([ok(1), ok(2)]);
});

it("puts a bound store around the statements and the steps", async () => {
  const [spans, seen] = [new AsyncLocalStorage(), []];
  const note = () => void seen.push(spans.getStore()?.propagation);
  const { start } = tracingChannel("mon:transaction");
  start.bindStore(spans);
  onTestFinished(() => start.unbindStore(spans));
  await Transactional.run({ begin: note, commit: note, rollback: note }, note, { propagation: "new" });

  expect(seen).toEqual(["new", "new", "new"]);
});
