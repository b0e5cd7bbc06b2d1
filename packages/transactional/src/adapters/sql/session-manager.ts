import { refuse } from "@mon/core";
import { putStorageToUse } from "../../surroundings.js";
import { currentTransaction } from "../../transaction/current.js";
import type { BeginOptions, DriverManager } from "../../transaction/manager.js";
import { isConflict } from "./driver-errors.js";
import { eagerly, type Routine } from "./eagerly.js";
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
  putStorageToUse();
  const sessions = new WeakMap<Client, Session<Client>>();
  const sessionOf = (client: Client) => sessions.get(client) ?? refuse("a client that this manager's begin gave", client);

  function* begin(options: BeginOptions): Routine<Client> {
    // A routine is resumed with what it yielded, once that has settled.
    const session = (yield driver.open(options)) as Session<Client>;
    yield* session.begin();
    const client = session.view(options.gate);
    sessions.set(client, session);
    return client;
  }

  function* commit(client: Client): Routine {
    yield* sessionOf(client).commit();
    // An entry of a WeakMap outlives the quick collections, and would keep all of the transaction with it.
    sessions.delete(client);
  }

  const manager: DriverManager<Client, Source> = {
    identity: driver.identity,
    exclusive: driver.exclusive,
    inOrder: true,
    isRetryable: isConflict,
    begin: (options) => eagerly(begin(options)),
    commit: (client) => eagerly(commit(client)),
    rollback: (client) => eagerly(sessionOf(client).rollback()),
    savepoint: (client, name) => sessionOf(client).savepoint(`SAVEPOINT ${name}`),
    releaseSavepoint: (client, name) => sessionOf(client).savepoint(`RELEASE SAVEPOINT ${name}`),
    rollbackToSavepoint: (client, name) => sessionOf(client).rollBackTo(name),
    runSteps: (client, steps) => sessionOf(client).runSteps(steps),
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
