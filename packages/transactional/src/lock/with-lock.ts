import { error, isThenable, refuse } from "@mon/core";
import { type AnyResult, type ExecuteOptions, type Loadable, type Progress, type Scope } from "@mon/core/async";
import { busy, LockLostError } from "../errors.js";
import { failure, obtain, settle } from "../outcome.js";
import { Queue } from "../queue.js";
import { enter, type Frame, surroundings } from "../surroundings.js";
import { Hold } from "./hold.js";
import { isLocal, type LocalLock } from "./local.js";
import type { AcquireOptions, Lock } from "./lock.js";
import { LockedRun, LockScope } from "./locked-run.js";
import { runningFrame, type Slot, slotOf } from "./slot.js";

/** Locks that are held to the end of their transactions can deadlock, and no database sees that. */
const waitInTransaction = 10_000;
/** The time for the one try of `wait: 0`, on a lock that may not know of `wait`. */
const oneTry = 20;

/** Gives a lock as it is, and throws a `TypeError` for anything else. */
export function checkLock(candidate: unknown): Lock<unknown> {
  // The two methods are all that makes a lock.
  const lock = candidate as Lock<unknown> | undefined;
  return typeof lock?.lock === "function" && typeof lock.unlock === "function"
    ? lock
    : refuse("withLock to get a lock with lock and unlock", candidate);
}

class Request implements AcquireOptions {
  readonly #scope: Scope;
  readonly cancellable: boolean;
  readonly #hold: Hold;

  constructor(
    scope: LockScope,
    readonly wait: number | undefined,
    hold: Hold,
  ) {
    this.#scope = scope;
    this.cancellable = scope.abortable;
    this.#hold = hold;
  }

  get onLost() {
    return (cause?: unknown) => this.#hold.lose(cause);
  }

  get signal() {
    return this.#scope.signal;
  }
}

function take(hold: Hold, request: Request, scope: LockScope): Progress {
  const grant = settle(() => hold.lock.lock(request), hold.options);
  if (!scope.abortable) return grant;
  return obtain(grant, scope, (late) => {
    hold.lease = late;
    return hold.unlock();
  });
}

/** Has the transaction around a Locker keep the lock until it ends. */
function keepInTransaction(hold: Hold, frame: Frame | undefined): void {
  const attempt = frame?.level.attempt;
  if (!attempt?.root.open || attempt.kept.has(hold)) return;
  attempt.kept.add(hold);
  hold.join(attempt.root.scope);
}

/** Gives the Locker's result, or a `LockLostError` if the work did not have the lock to itself. */
function conclude(result: AnyResult, { lost }: Hold, scope: Scope): AnyResult {
  if (!lost || (!result.ok && (result.error === lost || result.error === scope.aborted))) return result;
  return error(new LockLostError(`${lost.message}, but the work had finished`, { cause: lost.cause, result, retryable: false }));
}

/** Runs a recipe under a lock. It never rejects. */
export function runLocked(
  recipe: Loadable,
  source: Lock<unknown> | (() => unknown),
  wait: number | undefined,
  options: ExecuteOptions | undefined,
): Promise<AnyResult> {
  return !options && wait === undefined && isLocal(source) && !surroundings().frame
    ? runAlone(recipe, source)
    : runInContext(recipe, source, wait, new LockScope(options?.signal), options);
}

/** The usual case of a Mutex: nothing can cut the wait short or share the hold, so a waiter keeps next to nothing in memory. */
async function runAlone(recipe: Loadable, lock: LocalLock): Promise<AnyResult> {
  await lock.lock();
  const scope = new LockScope();
  const hold = new Hold(lock, undefined);
  hold.join(scope);
  const result = await new LockedRun(scope, hold, undefined).execute(recipe);
  void hold.leave(scope);
  return result;
}

/** Takes a lock, or shares the hold that the work around already has, runs the recipe and lets go. */
async function runInContext(
  recipe: Loadable,
  source: Lock<unknown> | (() => unknown),
  givenWait: number | undefined,
  scope: LockScope,
  options: ExecuteOptions | undefined,
): Promise<AnyResult> {
  scope.abortable = !!options?.signal;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let turn: Slot["turns"];
  let abandoned: Promise<unknown> | undefined;
  try {
    scope.check();
    const supplied = typeof source === "function" ? source() : source;
    const lock = checkLock(isThenable(supplied) ? await scope.race(supplied) : supplied);
    const around = surroundings(options);
    const frame = runningFrame(around.frame);
    const slot = slotOf(lock, options, frame);

    const wait = givenWait ?? (frame && waitInTransaction);
    if (wait !== undefined && (wait > 0 || !lock.triesOnce)) {
      scope.abortable = true;
      timer = setTimeout(() => scope.abort(busy(wait)), wait || oneTry);
    }
    let hold = new Hold(lock, options);
    const request = new Request(scope, wait, hold);
    if (slot) {
      const turns = (slot.turns ??= new Queue());
      const refusal = await turns.take(request);
      if (refusal) return refusal;
      turn = turns;
    }
    if (slot?.hold?.kept) hold = slot.hold;
    else {
      const granted = await take(hold, request, scope);
      if (!granted.ok) return granted;
      hold.lease = granted.value;
      if (slot) slot.hold = hold;
    }
    if (timer) clearTimeout(timer);

    hold.join(scope);
    keepInTransaction(hold, frame);
    const start = (inner: ExecuteOptions | undefined) => new LockedRun(scope, hold, inner).execute(recipe);
    // Only a lease can be lost, and only then must the transactions in the steps be able to find it.
    if (lock.isHeld) scope.abortable = true;
    const progress = lock.isHeld
      ? enter({ frame: around.frame, leases: { hold, outer: around.leases } }, options, start)
      : start(options);
    const result = await progress;

    abandoned = scope.abandoned;
    if (lock.isHeld) void settle(() => hold.check(), options);
    const left = hold.leave(scope, abandoned);
    if (left) await left;
    return conclude(result, hold, scope);
  } catch (thrown) {
    return failure(thrown);
  } finally {
    if (timer) clearTimeout(timer);
    scope.close();
    if (abandoned) void abandoned.then(() => turn?.give());
    else turn?.give();
  }
}
