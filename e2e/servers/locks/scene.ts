import { randomUUID } from "node:crypto";
import { type ExecuteOptions, type Lock, type LockContext, Locker, type LockOptions } from "@mon/transactional";
import { Transactional, type Tx } from "@mon/transactional";
import { pgManager } from "@mon/transactional/pg";
import pg from "pg";
import { afterAll, afterEach, beforeAll, expect, onTestFinished, type TestContext, vi } from "vitest";
import { startServer } from "../../support/servers.js";
import { serverUrl } from "../../support/urls.js";
import { errorOf } from "../managers/support/outcomes.js";
import { eventually, type Rig, type Subject } from "./subjects.js";

/** Opens a rig that closes with the test, which fails if it leaves a lock or a connection behind. A concurrent test passes its context. */
export async function open<R extends Rig>(subject: Subject<R>, settings?: object, context?: TestContext): Promise<R> {
  const rig = await subject.open(settings);
  (context?.onTestFinished ?? onTestFinished)(async ({ task }) => {
    // A failed test may have left a holder, for which a pool would wait.
    if (task.result?.state === "fail") return void rig.close();
    await eventually(() => rig.expectIdle());
    await rig.close();
  });
  return rig;
}

/** Starts a server that stops with the test, and gives its URL. `upstream` is the URL of the server that it follows. */
export function ownServer(recipe: Parameters<typeof startServer>[0], upstream?: string): Promise<string> {
  const cleanups: (() => unknown)[] = [];
  onTestFinished(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });
  return startServer(recipe, upstream, cleanups);
}

/** Runs one step under a lock. */
export const under = <U>(lock: Lock<unknown>, step: (context: LockContext) => U, options?: LockOptions & ExecuteOptions) =>
  Locker.of(step).withLock(lock, options).execute(options);

/** Tells whether one try gets a lock. */
export async function isFree(lock: Lock<unknown>): Promise<boolean> {
  const result = await under(lock, () => {}, { wait: 0 });
  if (!result.ok && result.error.name !== "LockBusyError") throw result.error;
  return result.ok;
}

/** A promise that the test resolves. */
export function gate<T = void>(): { opened: Promise<T>; open(value: T): void } {
  let open!: (value: T) => void;
  return { opened: new Promise<T>((resolve) => (open = resolve)), open };
}

/** Takes a lock, and keeps it until `release`. Its step pays no heed to its signal. */
export async function hold(lock: Lock<unknown>, options?: LockOptions & ExecuteOptions) {
  const [entered, finished] = [gate<LockContext>(), gate<string>()];
  const result = under(lock, (context) => (entered.open(context), finished.opened), options);
  const context = await Promise.race([entered.opened, result.then((early) => Promise.reject(errorOf(early)))]);
  return { context, result, release: () => (finished.open("done"), result) };
}

/** Resolves once a signal has aborted. */
export const aborted = (signal: AbortSignal): Promise<unknown> =>
  new Promise((resolve) => (signal.aborted ? resolve(undefined) : signal.addEventListener("abort", resolve)));

/** Gives a table of notes on PostgreSQL, for the tests of one `describe`. */
export function useNotes() {
  const pool = new pg.Pool({ connectionString: serverUrl("POSTGRES_URL") });
  const table = `notes_${randomUUID().slice(0, 8)}`;
  beforeAll(() => pool.query(`create table ${table} (text text)`));
  afterAll(() => pool.query(`drop table ${table}`).finally(() => pool.end()));
  return {
    table,
    manager: pgManager(pool),
    write: (text: string) =>
      Transactional.of((tx: Tx<pg.PoolClient>) => tx.client.query(`insert into ${table} values ($1)`, [text])),
    /** Counts on a connection outside any transaction. */
    count: async (text: string) => (await pool.query(`select from ${table} where text = $1`, [text])).rowCount,
  };
}

/**
 * Fails a test that leaves one of mon's longer timers to run out. Clean-up that is still under way may clear its own.
 * Concurrent tests are checked after "all".
 */
export function forbidLeftTimers(after: "each" | "all" = "each"): void {
  const { setTimeout: set, clearTimeout: clear } = globalThis;
  const timers = new Map<unknown, { origin: string; fired: boolean }>();
  beforeAll(() => {
    vi.stubGlobal("setTimeout", (callback: (...args: unknown[]) => void, delay = 0, ...args: unknown[]) => {
      const entry = { origin: new Error().stack?.split("\n")[2] ?? "", fired: false };
      const timer: unknown = set(() => ((entry.fired = true), timers.delete(timer), callback(...args)), delay);
      if (delay > 500 && entry.origin.includes("packages/transactional/")) timers.set(timer, entry);
      return timer;
    });
    vi.stubGlobal("clearTimeout", (timer: number) => (timers.delete(timer), clear(timer)));
    return () => void vi.unstubAllGlobals();
  });
  const check = async () => {
    const left = [...timers.values()];
    await eventually(() => expect([...timers.values()]).toEqual([]));
    expect(left.filter(({ fired }) => fired)).toEqual([]);
  };
  if (after === "all") afterAll(check);
  else afterEach(check);
}
