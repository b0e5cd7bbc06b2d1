import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Result } from "@mon/result";
import { webLock } from "@mon/transactional/web-locks";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { errorOf } from "../managers/support/outcomes.js";
import { losableLock } from "./contract-losses.js";
import { sharedLock } from "./contract-sharing.js";
import { everyLock, fairLock, namedLock } from "./contract.js";
import { counterParty, makeCounter } from "./counter.js";
import { forbidLeftTimers, isFree, under } from "./scene.js";
import { web } from "./subjects.js";

forbidLeftTimers();

describe("webLock", () => everyLock(web));
describe("webLock, shared", () => sharedLock(web));
describe("webLock, by name", () => namedLock(web));
describe("webLock, in turn", () => fairLock(web));
describe("webLock, lost", () => losableLock(web));

it.each([
  ["token", "token"],
  ["-token", '"-token"'],
])("has the platform know the lock %s as %s", async (name, known) => {
  const result = await under(webLock(name), async ({ lease }) => [lease, (await navigator.locks.query()).held?.[0]?.name]);

  expect(result).toEqual(Result.ok([{ name: known }, known]));
});

it("says what is missing where there is no navigator.locks", async () => {
  const missing = vi.spyOn(globalThis, "navigator", "get").mockReturnValue({} as Navigator);
  onTestFinished(() => missing.mockRestore());

  expect(errorOf(await under(webLock("a"), () => {})).message).toMatch(/^webLock needs navigator\.locks/);
});

it("refuses a name that is no string", () => {
  expect(() => webLock(7 as never)).toThrow("webLock: name must be a string, got 7");
});

it("is freed when the thread that holds it ends", async () => {
  const holdForever = `const { parentPort } = require("node:worker_threads");
    parentPort.on("message", () => {});
    navigator.locks.request("dying", () => new Promise(() => parentPort.postMessage("held")));`;
  const thread = new Worker(holdForever, { eval: true, execArgv: [] });
  await once(thread, "message");

  expect(await isFree(webLock("dying"))).toBe(false);
  await thread.terminate();
  expect(await under(webLock("dying"), () => "taken")).toEqual(Result.ok("taken"));
});

// Now and then Node itself grants a lock to two threads, as docs/locks.md says. A lock that excludes nothing fails every try.
it("has four threads add to one counter, and lose no update", { retry: 3 }, async () => {
  const counter = await makeCounter();
  const threads = [1, 2, 3, 4].map(() => new Worker(counterParty, { argv: counter.argumentsFor("webLock"), execArgv: [] }));
  onTestFinished(() => void threads.forEach((thread) => thread.terminate()));

  expect(await Promise.all(threads.map((thread) => once(thread, "exit")))).toEqual([[0], [0], [0], [0]]);
  expect(await counter.read()).toBe(800);
});
