import { getEventListeners } from "node:events";
import { expect, it, vi } from "vitest";
import { Scope } from "./scope.js";

it("aborts with its parent or signal, and keeps the first reason", () => {
  const controller = new AbortController();
  const inner = new Scope(new Scope(controller.signal));
  controller.abort("first");
  inner.abort("second");

  expect([inner.signal.reason, inner.aborted.cause]).toEqual(["first", "first"]);
  expect(() => new Scope(inner).check()).toThrow("first");
});

it("shares one listener on a signal, and leaves none once all are closed", () => {
  const controller = new AbortController();
  const scopes = Array.from({ length: 20 }, () => new Scope(controller.signal));
  expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);

  for (const scope of scopes) scope.close();
  controller.abort();
  expect([getEventListeners(controller.signal, "abort"), scopes.some((scope) => scope.aborted)]).toEqual([[], false]);
});

it("makes no AbortController until its signal is read", () => {
  const made = vi.spyOn(globalThis, "AbortController");
  new Scope(new Scope()).abort();

  expect(made).not.toHaveBeenCalled();
  made.mockRestore();
});

it("abandons a promise on abort", async () => {
  const scope = new Scope();
  const waiting = scope.race(new Promise(() => {}));
  scope.abort(new Error("stop"));

  await expect(waiting).rejects.toThrow("stop");
});

it("reaches any depth, through scopes and through their signals", () => {
  const outermost = new Scope();
  let innermost = outermost;
  for (let depth = 0; depth < 30_000; depth++) innermost = new Scope(depth % 2 ? innermost : innermost.signal);
  outermost.abort("stop");

  expect(innermost.reason).toBe("stop");
});
