import { refuse } from "@mon/core";
import { currentTransaction } from "../../transaction/current.js";
import type { BeginOptions, DriverManager } from "../../transaction/manager.js";
import { isConflict } from "./driver-errors.js";
import type { Session } from "./session.js";

/** What sets one shipped manager apart from another. */
export interface Driver<Client extends object, Source> {
  readonly identity: object;
  /** There is one connection, in this process. */
  readonly exclusive?: boolean | undefined;
  /** Gets a connection, and makes the session for it. */
  open(options: BeginOptions): Session<Client> | Promise<Session<Client>>;
  /** Gives `manager.client` outside a transaction. */
  outside(): Source;
}

/** Throws a `TypeError` unless a driver's object has these methods. */
export function checkDriver(expected: string, given: unknown, ...methods: string[]): void {
  if (!methods.every((method) => typeof Reflect.get(Object(given) as object, method) === "function")) refuse(expected, given);
}

/** Makes the manager that runs each transaction in a session of the driver's. */
export function sessionManager<Client extends object, Source>(driver: Driver<Client, Source>): DriverManager<Client, Source> {
  const sessions = new WeakMap<Client, Session<Client>>();
  const sessionOf = (client: Client) => sessions.get(client) ?? refuse("a client that this manager's begin gave", client);

  const manager: DriverManager<Client, Source> = {
    identity: driver.identity,
    exclusive: driver.exclusive,
    isRetryable: isConflict,
    async begin(options) {
      const session = await driver.open(options);
      await session.begin();
      const client = session.view(options.gate);
      sessions.set(client, session);
      return client;
    },
    async commit(client) {
      await sessionOf(client).commit();
      // An entry of a WeakMap outlives the quick collections, and would keep all of the transaction with it.
      sessions.delete(client);
    },
    rollback: (client) => sessionOf(client).rollback(),
    savepoint: (client, name) => sessionOf(client).statement(`SAVEPOINT ${name}`),
    releaseSavepoint: (client, name) => sessionOf(client).statement(`RELEASE SAVEPOINT ${name}`),
    async rollbackToSavepoint(client, name) {
      const session = sessionOf(client);
      session.interrupt();
      await session.statement(`ROLLBACK TO SAVEPOINT ${name}`);
      await session.statement(`RELEASE SAVEPOINT ${name}`);
    },
    withGate: (client, gate) => sessionOf(client).view(gate),
    interrupt: (client) => sessionOf(client).interrupt(),
    get client() {
      return currentTransaction(manager)?.client ?? driver.outside();
    },
  };
  // The only connection cannot be dropped, and the next transaction must not start before it has answered.
  if (!driver.exclusive) manager.dropConnection = (client) => sessionOf(client).abandon();
  return manager;
}
