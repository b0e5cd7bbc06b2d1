import { builtinModule } from "../../builtin.js";
import { enter, surroundings } from "../../surroundings.js";

/** An async context that has been kept. */
interface Snapshot {
  runInAsyncScope<T>(work: () => T): T;
}

type AsyncHooks = { AsyncResource: new (type: string) => Snapshot };

/** For each running transaction whose ORM would nest another in it, the context from before it began. */
const exits = /* @__PURE__ */ new WeakMap<object, Snapshot>();

function snapshot(): Snapshot | undefined {
  const hooks = builtinModule<AsyncHooks>("node:async_hooks");
  return hooks && new hooks.AsyncResource("mon.orm");
}

const within = <T>(context: Snapshot | undefined, work: () => T): T => (context ? context.runInAsyncScope(work) : work());

/** Tells MikroORM's entity manager. Called in the context of a transaction, its `transactional` sets a savepoint in that one. */
const nestsByContext = (client: object): boolean => "getTransactionContext" in client;

function nearestExit(): Snapshot | undefined {
  for (let { frame } = surroundings(); frame; frame = frame.outer) {
    const exit = exits.get(Object(frame.level.attempt.root.client) as object);
    if (exit) return exit;
  }
  return undefined;
}

/** The async context of an ORM's callback, through which Sequelize and MikroORM find their transaction. */
export class OrmContext {
  #before: Snapshot | undefined;
  #inside: Snapshot | undefined;

  /** Calls `transaction` outside the context of any transaction that it would nest in, and keeps the context of its callback. */
  capture<Client extends object, T>(
    transaction: (work: (client: Client) => Promise<void>) => T,
    work: (client: Client) => Promise<void>,
  ): T {
    const mark = { ...surroundings() };
    const start = (before: Snapshot | undefined) =>
      transaction((client) => {
        // A pool may call back from the context of whoever returned the connection, and the steps must not see that request's.
        if (surroundings() === mark) this.#inside = snapshot();
        if (nestsByContext(Object(client) as object)) this.#before = before;
        return work(client);
      });
    return within(nearestExit(), () => enter(mark, undefined, () => start(snapshot())));
  }

  /** Runs the steps of the transaction whose `tx.client` is `view`. */
  run<T>(view: object, steps: () => T): T {
    if (this.#before) exits.set(view, this.#before);
    return within(this.#inside, steps);
  }

  /** Lets go of the contexts, which hold the transactions that this one was started from. */
  close(view: object | undefined): void {
    if (view) exits.delete(view);
    this.#before = this.#inside = undefined;
  }
}
