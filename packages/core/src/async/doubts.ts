// A doubt is an error which says that work may have taken effect: a `CommitUnknownError`, or a `LockLostError` whose work had
// finished. A step can replace it with any other error, so each run remembers its doubts, and hands them on when it ends.
import type { AnyResult, AnyRun, DoubtListener, NestedOptions, SharedContext } from "./protocol.js";

type Wrapper = { _tag?: unknown; retryable?: unknown; cause?: unknown; error?: unknown; errors?: unknown };

const isDoubt = ({ _tag, retryable }: Wrapper) =>
  _tag === "CommitUnknownError" || (_tag === "LockLostError" && retryable === false);

/** Errors that wrap others and hold no doubt, so that a chain which grows by one at each step is not read again each time. */
const searched = /* @__PURE__ */ new WeakSet<object>();

/** Finds the doubts in an error: itself, its causes, and the errors of a list, an `AggregateError` or a Result. */
export function doubtsIn(error: unknown): Error[] {
  if (typeof error !== "object" || !error) return [];
  const doubts: Error[] = [];
  const found = new Set<unknown>([error]);
  for (const candidate of found) {
    if (typeof candidate !== "object" || !candidate || searched.has(candidate)) continue;
    try {
      const wrapper: Wrapper = candidate;
      // Revived from its plain form it is no `Error`, but all that is read of a doubt is its tag.
      if (isDoubt(wrapper)) doubts.push(wrapper as Error);
      const wrapped: unknown[] = Array.isArray(wrapper) ? wrapper : [wrapper.cause, wrapper.error, wrapper.errors];
      for (const inner of wrapped) if (inner) found.add(inner);
    } catch {
      // What throws when it is read is none of mon's errors.
    }
  }
  if (doubts.length === 0 && found.size > 1) searched.add(error);
  return doubts;
}

/** Has a run remember a doubt, for which the error of its running step, if that fails, will stand. */
export function addDoubt(run: AnyRun, doubt: Error): void {
  (run.doubts ??= new Map()).set(doubt, true);
}

/** Brings a run's doubts up to date with a step's result. One that a success has passed over stays, as nothing has dealt with it. */
export function trackDoubts(run: AnyRun, result: AnyResult): void {
  if (!result.ok) for (const doubt of doubtsIn(result.error)) addDoubt(run, doubt);
  else if (run.doubts) for (const doubt of run.doubts.keys()) run.doubts.set(doubt, false);
}

/** Forgets the doubts for which a run's present error stands, as a `recover` is about to deal with it. */
export function dealWithDoubts(run: AnyRun): void {
  for (const [doubt, isPresent] of run.doubts ?? []) if (isPresent) run.doubts?.delete(doubt);
}

const sharedKey = /* @__PURE__ */ Symbol.for("mon.transactional");

// Only `@mon/transactional` writes this key. Without it there are no doubts, and no promise pays for an async context.
const storageInUse = () => (globalThis as Record<symbol, SharedContext | undefined>)[sharedKey]?.storageInUse;

/** Gives the listener of the async context, which has one only inside a retry. */
export const contextListener = (): DoubtListener | undefined => storageInUse()?.getStore()?.onDoubt;

/** Runs `work` so that `onDoubt` hears even of transactions that a callback executes by itself, and hands no options. */
export function listenForDoubts<T>(onDoubt: DoubtListener, work: () => T): T {
  const storage = storageInUse();
  return storage ? storage.run({ ...storage.getStore(), onDoubt }, work) : work();
}

/** Hands the doubts that an execution ends with to the run that it is nested in, or else to `listener`. */
export function reportDoubts(doubts: Iterable<Error>, options: NestedOptions | undefined, listener = contextListener()): void {
  for (const doubt of doubts) (options?.onDoubt ?? listener)?.(doubt);
}
