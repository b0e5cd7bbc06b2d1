import { frameOf, surroundings } from "../../surroundings.js";
import type { AmbientManager, BeginOptions, DriverManager, TransactionManager } from "../../transaction/manager.js";
import { invoke } from "../sql/guard.js";
import { eachOf } from "./overlay.js";
import { InTransaction, type Place } from "./place.js";
import { type Sandboxable, type SandboxDriver, sandboxFor, sandboxKey, sandboxOn } from "./sandboxes.js";

/** Gives the place for the caller's work, or `undefined` if that is the pool or database itself. */
export type Route<Client> = () => Place<Client> | undefined;

/** What sets one driver's ambient client apart from another's. */
export interface AmbientDriver<Client, Source> extends SandboxDriver<Client> {
  /** Makes the ambient client, which asks `route` at each query. */
  ambient(route: Route<Client>): Source;
}

/** The methods of a manager whose first argument is a client that its `begin` gave. */
const methodsOfAClient = [
  ...["commit", "rollback", "savepoint", "releaseSavepoint", "rollbackToSavepoint"],
  ...["runSteps", "withGate", "interrupt", "dropConnection"],
];

/** Adds the ambient client to a manager, and has its transactions go to the sandbox while there is one. */
export function withAmbient<Client extends object, Source>(
  plain: DriverManager<Client, Source>,
  driver: AmbientDriver<Client, Source>,
): AmbientManager<Client, Source> {
  const identity = plain.identity ?? plain;
  const frame = () => frameOf(identity, surroundings());
  const route: Route<Client> = () => {
    const running = frame();
    return running ? new InTransaction(plain, running) : sandboxOn<Client>(identity)?.place;
  };
  const ambient = driver.ambient(route);

  const sandboxed = new WeakMap<Client, TransactionManager<Client>>();
  async function beginIn(manager: TransactionManager<Client>, options: BeginOptions): Promise<Client> {
    // A sandbox gives the client itself, and no Result.
    const client = (await manager.begin(options)) as Client;
    sandboxed.set(client, manager);
    return client;
  }

  const forward =
    (method: PropertyKey) =>
    (...args: [Client, ...unknown[]]) =>
      invoke(sandboxed.get(args[0]) ?? plain, method, args);

  const manager: AmbientManager<Client, Source> & { [sandboxKey]: Sandboxable<Client> } = {
    // These are `plain`'s own methods, with the same arguments.
    ...(eachOf(
      methodsOfAClient.filter((method) => method in plain),
      forward,
    ) as Pick<typeof plain, "commit" | "rollback">),
    identity,
    ambient,
    isRetryable: (error) => plain.isRetryable?.(error) ?? false,
    begin(options) {
      const sandbox = sandboxFor<Client>(identity, options);
      return sandbox ? beginIn(sandbox.manager, options) : plain.begin(options);
    },
    // A sandbox has its own queue. One that waited in the database's would begin, for real, after the sandbox's rollback.
    get exclusive() {
      return plain.exclusive && !sandboxOn(identity);
    },
    // In a sandbox, a statement about a savepoint may wait for a turn that queries do not wait for.
    get inOrder() {
      return plain.inOrder && !sandboxOn(identity);
    },
    get client() {
      return sandboxOn(identity) && !frame() ? ambient : plain.client;
    },
    [sandboxKey]: { manager: plain, dialect: driver.dialect, execute: (client, sql) => driver.execute(client, sql) },
  };
  return manager;
}
