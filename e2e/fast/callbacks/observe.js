import { setImmediate as nextTurn } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { error, ok, Result } from "@mon/result";
import { vi } from "vitest";

/** Tells whether `wanted` is somewhere in an outcome: in an array, or as a value, an error or a cause. */
function contains(outcome, wanted) {
  if (outcome === wanted) return true;
  if (typeof outcome !== "object" || !outcome) return false;
  const parts = Array.isArray(outcome) ? outcome : [outcome.value, outcome.error, outcome.cause];
  return parts.some((part) => contains(part, wanted));
}

// A TypeError of the runtime's, such as "f is not a function", is no refusal.
const isRefusal = (reason) => reason instanceof TypeError && /xpected .*got|Use gen/.test(reason.message);

/** Runs a probe with a callback that returns `given`. `failure` is what it threw, or the error of the Result that it gave. */
async function run(probe, given, onEnd = () => {}) {
  const reported = [];
  let outcome, failure;
  let isCalled = false;
  const report = (cause) => void reported.push(cause);
  const logger = vi.spyOn(console, "error").mockImplementation(report);
  const callback = () => {
    isCalled = true;
    return given;
  };
  try {
    outcome = await probe(callback, { onCleanupError: report });
    if (Result.is(outcome) && !outcome.ok) failure = outcome.error;
  } catch (thrown) {
    failure = thrown;
    outcome = [thrown];
  }
  onEnd();
  // Reports are not waited for.
  await nextTurn();
  logger.mockRestore();
  if (!isCalled) throw new Error("The probe never called its callback", { cause: failure });
  return { outcome, failure, reported, isRefused: [failure, failure?.cause, ...reported].some(isRefusal) };
}

/** Gives the word for a thing that had no effect of its own kind. */
function fateOf({ outcome, isRefused }, given) {
  if (isRefused) return "refused";
  return contains(outcome, given) ? "kept" : "ignored";
}

// Each of these gives the table's word for what a probe does with one kind of thing. `deliver` can put that in a promise.

export async function observeValue(probe, deliver) {
  if (!probe.choices) {
    const value = {};
    return fateOf(await run(probe, deliver(value)), value);
  }
  const [first, second] = [await run(probe, deliver(probe.choices[0])), await run(probe, deliver(probe.choices[1]))];
  if (first.isRefused || second.isRefused) return "refused";
  return isDeepStrictEqual(first.outcome, second.outcome) ? "ignored" : "used";
}

export async function observePromise(probe) {
  let isSettled = false;
  let wasWaitedFor = false;
  const promise = nextTurn().then(() => {
    isSettled = true;
    return probe.choices?.[0];
  });
  const seen = await run(probe, promise, () => (wasWaitedFor = isSettled));
  return wasWaitedFor ? "awaited" : fateOf(seen, promise);
}

export async function observeResult(probe, deliver) {
  const cause = new Error("from the callback");
  const result = error(cause);
  const seen = await run(probe, deliver(result));
  if (seen.failure === cause || seen.failure?.cause === cause) return "adopted";
  return seen.reported.includes(cause) ? "reported" : fateOf(seen, result);
}

/** `make` makes a recipe or a generator that does the work it is given. */
export async function observeWork(probe, deliver, make) {
  let hasRun = false;
  const work = make(() => {
    hasRun = true;
    return ok(probe.choices?.[0]);
  });
  const seen = await run(probe, deliver(work));
  return hasRun && !seen.isRefused ? "run" : fateOf(seen, work);
}
