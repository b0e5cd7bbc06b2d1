import { expect, it } from "vitest";
import { Locker, Mutex, Transactional } from "./index.js";
import { memory } from "./testing/memory.js";

const { signal } = new AbortController();
const step = () => 1;

it.each([
  ["a transaction's execute", () => Transactional.of(step).withManager(memory().manager).execute(signal)],
  ["a Locker's execute", () => Locker.of(step).withLock(new Mutex()).execute(signal)],
  ["Transactional.run", () => Transactional.run(memory().manager, step, signal)],
  ["Locker.run", () => Locker.run(new Mutex(), step, signal)],
])("%s refuses a signal in place of its options", (_, call) => {
  expect(call).toThrow("options must be an object such as { signal }, got ");
});
