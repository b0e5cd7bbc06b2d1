import { getEventListeners } from "node:events";
import fc from "fast-check";
import { afterEach, expect, it, vi } from "vitest";
import { AsyncTry, Try } from "./index.js";
import { boom, reason } from "./testing/fixtures.js";

afterEach(() => vi.useRealTimers());

/** How a callback answers: at once, after a microtask, or after some milliseconds. */
const paces = fc.constantFrom("now", "soon", 1, 7);
const { plan: plans } = fc.letrec((tie) => ({
  plan: fc.oneof(
    { maxDepth: 5, depthSize: "medium" },
    fc.record({ kind: fc.constantFrom("of", "try"), pace: paces }),
    fc.record({ kind: fc.constant("using"), pace: paces, inner: tie("plan") }),
    fc.record({
      kind: fc.constantFrom("map", "finally", "retry", "timeout", "execution"),
      pace: paces,
      inner: tie("plan"),
    }),
    fc.record({ kind: fc.constantFrom("flatMap", "recover"), pace: paces, inner: tie("plan"), next: tie("plan") }),
    fc.record({
      kind: fc.constantFrom("all", "allSettled", "any"),
      items: fc.array(tie("plan"), { maxLength: 3 }),
      concurrency: fc.constantFrom(1, 2, Infinity),
    }),
  ),
}));
const faults = fc.array(
  fc.record({ at: fc.nat(12), kind: fc.constantFrom("throw", "reject", "abort", "abort soon"), ticks: fc.nat(8) }),
  { minLength: 1, maxLength: 3 },
);

/** Builds the recipe of a plan. Its callbacks are counted as they start, and each fault strikes one of them. */
function stage(plan, faults, controller) {
  const resources = [];
  const problems = [];
  let calls = 0;

  function act(pace, finish = () => 1) {
    const call = calls++;
    const fault = faults.find(({ at }) => at === call);
    if (fault?.kind === "throw") throw boom;
    if (fault?.kind === "abort") controller.abort(reason);
    if (fault?.kind === "abort soon") void abortAfter(fault.ticks);
    if (pace === "now" && fault?.kind !== "reject") return finish();
    const wait = typeof pace === "number" ? new Promise((resolve) => setTimeout(resolve, pace)) : Promise.resolve();
    return wait.then(() => (fault?.kind === "reject" ? Promise.reject(boom) : finish()));
  }

  async function abortAfter(ticks) {
    for (let tick = 0; tick < ticks; tick++) await undefined;
    controller.abort(reason);
  }

  const step = (pace, finish) => () => {
    if (controller.signal.aborted) problems.push("a step started after the abort");
    return act(pace, finish);
  };

  function using({ pace, inner }, owner) {
    const acquire = () => {
      const resource = { owner, releases: 0, closed: false };
      resources.push(resource);
      return resource;
    };
    const use = (resource) => {
      resource.used = true;
      return step(pace, () => build(inner, resource))();
    };
    const release = async (resource) => {
      resource.releases++;
      // One that was never used arrived after an abort, and is released whenever it comes.
      if (resources.some((held) => held.owner === resource && held.used && !held.closed)) problems.push("released out of order");
      try {
        await act(pace);
      } finally {
        resource.closed = true;
      }
    };
    return AsyncTry.using(step(pace, acquire), use, release);
  }

  function build(plan, owner) {
    const { kind, pace } = plan;
    if (kind === "of") return AsyncTry.of(step(pace));
    if (kind === "try") return AsyncTry.from(() => Try.of(step("now")));
    if (kind === "using") return using(plan, owner);
    if (plan.items)
      return AsyncTry[kind](
        plan.items.map((item) => build(item, owner)),
        plan,
      );
    const inner = build(plan.inner, owner);
    if (kind === "finally") return inner.finally(() => act(pace));
    if (kind === "retry") return inner.retry({ attempts: 2, delay: typeof pace === "number" ? pace * 100 : 0, jitter: false });
    if (kind === "timeout") return inner.timeout(typeof pace === "number" ? pace : 60_000);
    if (kind === "execution") return AsyncTry.from(() => ({ execute: (options) => inner.execute(options) }));
    return inner[kind](step(pace, () => plan.next && build(plan.next, owner)));
  }

  return { recipe: build(plan), resources, problems };
}

// An unhandled rejection fails the whole run.
it("settles, releases each resource once and in reverse order, and leaves nothing, whatever fails wherever", async () => {
  vi.useFakeTimers();
  const property = fc.asyncProperty(plans, faults, async (plan, faults) => {
    const controller = new AbortController();
    const { recipe, resources, problems } = stage(plan, faults, controller);
    const settlements = [];
    void recipe.execute({ signal: controller.signal, onCleanupError() {} }).then(() =>
      settlements.push({
        at: Date.now(),
        open: resources.filter(({ used, closed }) => used && !closed).length,
        listeners: getEventListeners(controller.signal, "abort").length,
      }),
    );
    await vi.runAllTimersAsync();

    expect(settlements).toEqual([{ at: expect.any(Number), open: 0, listeners: 0 }]);
    // Only an abandoned acquire and its release outlive the result, so a later tick of the clock is a timer of mon's.
    expect(Date.now() - settlements[0].at).toBeLessThanOrEqual(14);
    expect(resources.filter(({ releases }) => releases !== 1)).toEqual([]);
    expect(problems).toEqual([]);
  });
  await fc.assert(property, { numRuns: 2_000 });
});

it("execute refuses a signal in place of its options", () => {
  expect(() => AsyncTry.ok().execute(new AbortController().signal)).toThrow(
    "execute: options must be an object such as { signal }",
  );
});
