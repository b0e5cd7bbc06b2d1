import { checkOption } from "@mon/core/async";
import { LockBusyError } from "../../errors.js";
import type { Lock } from "../../lock/lock.js";
import { sourceOf } from "../ambient/overlay.js";
import { leasedLock, type LockRequest } from "../locks/leased-lock.js";
import { bytesOf } from "../locks/names.js";
import { answerFrom } from "../locks/waiting.js";
import { checkOut } from "./check-out.js";
import type { PgPool } from "./driver.js";
import { LockSession, type PgLease } from "./lock-session.js";
import { checkPool } from "./manager.js";

/** How long a new connection may take, where the pool sets no limit of its own. */
const connectPatience = 10_000;

/** What pg's pool tells of its load. */
interface PoolLoad {
  readonly totalCount: number;
  readonly idleCount: number;
  readonly waitingCount: number;
  readonly options?: { readonly max?: number; readonly connectionTimeoutMillis?: number };
}

/** Gives the first 64 bits of a name's SHA-256. Releases must agree on this, or they would not exclude each other. */
async function advisoryKey(name: string): Promise<bigint> {
  return new DataView(await crypto.subtle.digest("SHA-256", bytesOf(name))).getBigInt64(0);
}

async function connect(pool: PgPool, lease: PgLease, request: LockRequest): Promise<LockSession> {
  // For a pool of another make `spare` is NaN, so that it counts as neither full nor free.
  const { totalCount, idleCount, waitingCount, options } = pool as unknown as PoolLoad;
  const spare = Number(options?.max) - totalCount + idleCount - waitingCount;
  if (request.wait === 0 && spare <= 0) throw new LockBusyError("The lock was not tried, as its pool has no free connection");
  const limit = spare > 0 && !options?.connectionTimeoutMillis ? connectPatience : undefined;
  const connecting = checkOut(pool, (client) => new LockSession(pool, client, lease, request));
  try {
    return await answerFrom("PostgreSQL", connecting, limit, request.signal);
  } catch (error) {
    connecting.then((late) => late.giveBack()).catch(() => {});
    throw error;
  }
}

/**
 * Makes a PostgreSQL advisory lock. Each holder and each waiter pins a connection, so give locks a pool of their own.
 *
 * @example
 * await Locker.of(() => sendInvoices()).withLock(pgLock(lockPool, "invoices"), { wait: 0 }).execute();
 */
export function pgLock(given: PgPool, name: string): Lock<PgLease> {
  const pool = sourceOf(given);
  checkPool("pgLock", pool);
  checkOption("pgLock: name", name, typeof name === "string", "a string");
  let key: bigint | undefined;
  return leasedLock(pool, name, async (request) => {
    const lease = { key: (key ??= await advisoryKey(name)) };
    const session = await connect(pool, lease, request);
    await session.take();
    return session;
  });
}
