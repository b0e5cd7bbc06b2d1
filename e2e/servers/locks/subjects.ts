import { randomUUID } from "node:crypto";
import { KeyedMutex, type Lock, Mutex, Semaphore } from "@mon/transactional";
import { expect, vi } from "vitest";
import { type FaultProxy, startProxy } from "../../support/proxy.js";
import { serverUrl } from "../../support/urls.js";
import { connect } from "./clients.js";

/** The locks of one test, which see no other test's. */
export interface Rig {
  /** A name that no other test uses. */
  readonly name: string;
  /** Makes the lock under test. */
  lock(name?: string, options?: { lease?: number }): Lock<unknown>;
  /** Makes the same lock as another party would: on a server, through a client of its own that meets no fault. */
  rival(name?: string): Lock<unknown>;
  /** Fails if anything is still held, awaited or checked out. */
  expectIdle(): unknown;
  close(): unknown;
}

/** A rig whose lock can be taken from its holder. */
export interface LosableRig extends Rig {
  takeAway(): Promise<unknown>;
}

/** A rig whose lock reaches its server through a proxy. */
export interface ServerRig extends LosableRig {
  readonly proxy: FaultProxy;
  /** The driver's object under `lock`. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- It is one of three drivers, and each test knows which.
  readonly client: any;
  /** Asks the server directly. */
  ask(...request: string[]): Promise<unknown>;
}

/** A kind of lock. */
export interface Subject<R extends Rig = Rig> {
  readonly title: string;
  /** `settings` go to the driver. */
  open(settings?: object): R | Promise<R>;
}

/** A kind of lock that lives on a server. */
export interface ServerSubject extends Subject<ServerRig> {
  readonly title: "pgLock" | "ioredisLock" | "nodeRedisLock";
  readonly variable: Parameters<typeof serverUrl>[0];
  /** How its requests look on the wire. */
  readonly requests: { readonly lock: RegExp; readonly wait: RegExp; readonly unlock: RegExp };
}

/** Tries a check until it passes. The limit is for hangs only. */
export const eventually = <T>(check: () => T | Promise<T>): Promise<T> => vi.waitFor(check, { timeout: 60_000, interval: 10 });

const unnamed = (title: string, make: () => Mutex): Subject => ({
  title,
  open() {
    const lock = make();
    const expectIdle = () => {
      expect(lock.lock({ wait: 0 })).toBeUndefined();
      lock.unlock();
    };
    return { name: randomUUID(), lock: () => lock, rival: () => lock, expectIdle, close() {} };
  },
});

export const mutex = unnamed("Mutex", () => new Mutex());
export const semaphore = unnamed("Semaphore(1)", () => new Semaphore(1));

export const keyedMutex: Subject = {
  title: "KeyedMutex",
  open() {
    const [name, locks] = [randomUUID(), new KeyedMutex<string>()];
    const lock = (key: string = name) => locks.for(key);
    return { name, lock, rival: lock, expectIdle: () => expect(locks.size).toBe(0), close() {} };
  },
};

export const web: Subject<LosableRig> = {
  title: "webLock",
  async open() {
    const [name, locks] = [randomUUID(), await connect.webLock()];
    const lock = (key: string = name) => locks.lock(key);
    return {
      name,
      lock,
      rival: lock,
      takeAway: () => navigator.locks.request(name, { steal: true }, () => {}),
      expectIdle: async () => expect(await navigator.locks.query()).toEqual({ held: [], pending: [] }),
      close() {},
    };
  },
};

async function openServer({ title, variable }: ServerSubject, name: string, settings: object | undefined, own?: object) {
  const proxy = await startProxy(serverUrl(variable));
  const near = await connect[title](proxy.url, { ...settings, ...own });
  const far = await connect[title](serverUrl(variable), own);
  return {
    name,
    proxy,
    client: near.client as ServerRig["client"],
    lock: (key = name, options?: object) => near.lock(key, options),
    rival: (key = name) => far.lock(key, undefined),
    far: far.client as ServerRig["client"],
    async close() {
      await Promise.all([near.close(), far.close()]);
      await proxy.close();
    },
  };
}

function advisory(variable: ServerSubject["variable"], requests: ServerSubject["requests"]): ServerSubject {
  const subject: ServerSubject = {
    title: "pgLock",
    variable,
    requests,
    async open(settings) {
      const name = randomUUID();
      const rig = await openServer(subject, name, settings, { application_name: name, max: 40, ...settings });
      const ask = async (sql: string, ...values: string[]) => (await rig.far.query(sql, values)).rows;
      const locks = "pg_locks join pg_stat_activity using (pid) where locktype = 'advisory' and application_name = $1";
      return {
        ...rig,
        ask,
        takeAway: () => ask(`select pg_terminate_backend(pid) from ${locks} and granted`, name),
        async expectIdle() {
          expect(await ask(`select granted from ${locks}`, name)).toEqual([]);
          expect([rig.client.totalCount - rig.client.idleCount, rig.client.waitingCount]).toEqual([0, 0]);
        },
      };
    },
  };

  return subject;
}

const pooledRequests = { lock: /pg_try_advisory_xact_lock/, wait: /pg_try_advisory_xact_lock/, unlock: /ROLLBACK/ };

export const postgres = advisory("POSTGRES_URL", {
  lock: /pg_try_advisory_lock/,
  wait: /pg_advisory_lock/,
  unlock: /pg_advisory_unlock\(/,
});
export const transactionPooler = advisory("PGBOUNCER_TRANSACTION_URL", pooledRequests);
export const sessionPooler = advisory("PGBOUNCER_SESSION_URL", pooledRequests);

function redis(title: "ioredisLock" | "nodeRedisLock"): ServerSubject {
  const subject: ServerSubject = {
    title,
    variable: "REDIS_URL",
    requests: { lock: /mon:acquire/, wait: /mon:acquire/, unlock: /mon:release/ },
    async open(settings) {
      const rig = await openServer(subject, randomUUID(), settings);
      const ask = (...request: string[]) => (title === "ioredisLock" ? rig.far.call(...request) : rig.far.sendCommand(request));
      return {
        ...rig,
        ask,
        takeAway: () => ask("DEL", rig.name),
        expectIdle: async () => expect(await ask("EXISTS", rig.name)).toBe(0),
      };
    },
  };
  return subject;
}

export const ioredis = redis("ioredisLock");
export const nodeRedis = redis("nodeRedisLock");
