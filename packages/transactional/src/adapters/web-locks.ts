import { checkOption } from "@mon/core/async";
import { busy } from "../errors.js";
import type { Lock } from "../lock/lock.js";
import { type Holding, leasedLock, type LockRequest } from "./locks/leased-lock.js";
import { isWellFormed } from "./locks/names.js";

export type { Lock };

/** What the steps under a `webLock` get as `lease`. */
export interface WebLease {
  /** The name that `navigator.locks` knows the lock by. */
  readonly name: string;
}

// Node 20 has no navigator, and a page that is not a secure context has no locks.
const lockManager = () => (globalThis as { navigator?: { locks?: LockManager } }).navigator?.locks;

/** Quotes a name that the platform reserves or may alter, and one that looks quoted already, so that names stay distinct. */
const platformName = (name: string) => (/^[-"]/.test(name) || !isWellFormed(name) ? JSON.stringify(name) : name);

/** Parks the platform's callback for as long as the lock is held. The steps run outside it, so never in its async context. */
function take(name: string, request: LockRequest): Promise<Holding<WebLease>> {
  const manager = lockManager();
  if (!manager) throw new TypeError("webLock needs navigator.locks, which Node has from 24.5 and browsers in secure contexts");
  const { signal } = request;

  return new Promise((resolve, reject) => {
    // The platform gets a signal of its own, which cannot abort once the lock is granted.
    const waiting = new AbortController();
    const leave = () => waiting.abort(signal?.reason);
    signal?.addEventListener("abort", leave);
    // Node ends a thread that has nothing to do but wait for a lock.
    const keepAlive = setInterval(() => {}, 2 ** 30);
    const stopWaiting = () => {
      clearInterval(keepAlive);
      signal?.removeEventListener("abort", leave);
    };
    let held = false;

    const hold = (granted: unknown) => {
      stopWaiting();
      if (!granted) return reject(busy(0));
      held = true;
      return new Promise<void>((release) => {
        const unlock = () => {
          release();
          return ended;
        };
        resolve({ lease: { name }, isHeld: () => held, unlock });
      });
    };
    const fail = (error: unknown) => {
      stopWaiting();
      if (!held) return reject(error);
      held = false;
      request.onLost(error);
    };
    const ended = manager
      .request(name, request.wait === 0 ? { ifAvailable: true } : { signal: waiting.signal }, hold)
      .catch(fail);
  });
}

/**
 * Makes a Web Lock, which the tabs and workers of one origin share. If it is stolen, it is lost. Node's threads share it
 * too, but Node can on rare occasions grant it to two of them.
 *
 * @example
 * await Locker.of(() => refreshToken()).withLock(webLock("token")).execute();
 */
export function webLock(name: string): Lock<WebLease> {
  checkOption("webLock: name", name, typeof name === "string", "a string");
  return leasedLock(lockManager() ?? globalThis, name, (request) => take(platformName(name), request));
}
