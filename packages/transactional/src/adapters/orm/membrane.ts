import { isPlain, isThenable } from "@mon/core";
import { textOf } from "./text.js";

/** What the membrane does when the ORM is about to reach the database. */
export interface Checkpoint {
  /** Sends a query in its turn. `sql` is a guess at its text. */
  query(sql: string | undefined, send: () => unknown): Promise<unknown>;
  /** Starts work that runs queries of its own, and so cannot wait for a turn. It throws if no query may run. */
  unqueued<T>(start: () => T): T;
  /** Gives the reason why the connection must be left alone, once there is one. */
  whyOver(): Error | undefined;
}

type Work = (client: unknown) => unknown;

/** How an object was reached: by which name, and what that says of the SQL that it stands for. */
interface Path {
  readonly key?: PropertyKey;
  readonly sql?: string | undefined;
  readonly isNamespace?: boolean;
}

const targets = /* @__PURE__ */ new WeakMap<object, object>();
const unwrap = (value: unknown) => targets.get(value as object) ?? value;

const promiseMethods = ["then", "catch", "finally"];
// Schema builders and Drizzle's relational queries hang off the first two. Knex's `transacting` takes the last.
const namespaces = ["schema", "query", "client"];
const takingSql = ["raw", "runner", "execute", "executeQuery"];
const nesting = ["transaction", "savepoint"];
const unqueued = [...nesting, "commit", "rollback", "batchInsert", "explain", "asCallback", "stream", "pipe", "iterator"];

/**
 * Gives a view of an ORM's transaction, and of each builder that comes from it, whose queries pass the checkpoint.
 * A query starts when a builder is awaited, or its `run` or one of its `execute` methods is called.
 */
export function membrane<T extends object>(root: T, checkpoint: Checkpoint): T {
  function call(method: object, { key, sql }: Path, self: unknown, given: unknown[]): unknown {
    const run = (args = given): unknown => Reflect.apply(method as () => unknown, self, args.map(unwrap));
    const name = typeof key === "string" ? key : "";
    sql ??= name === "truncate" ? "TRUNCATE" : takingSql.includes(name) ? textOf(given[0]) : undefined;

    if (name.startsWith("execute") || name === "run") return checkpoint.query(sql, run);
    if (promiseMethods.includes(name)) {
      const answer = checkpoint.query(sql, () => self);
      return Reflect.apply(Reflect.get(answer, name) as () => unknown, answer, given);
    }
    if (nesting.includes(name) && typeof given[0] === "function")
      return nest(given[0] as Work, (work) => run([work, ...given.slice(1)]), checkpoint);
    if (unqueued.includes(name)) return checkpoint.unqueued(run);
    const returned = run();
    return isBuilder(returned) ? wrap(returned, { sql }) : returned;
  }

  function wrap(target: object, path: Path): object {
    const view = new Proxy(target, {
      apply: (_, self: unknown, given: unknown[]) => call(target, path, unwrap(self), given),
      get(_, key) {
        const member: unknown = Reflect.get(target, key);
        if (key === "constructor" || key === "prototype" || Object(member) !== member || isFixed(target, key)) return member;
        if (typeof member === "function") return wrap(member, { key, sql: path.sql });
        if (path.isNamespace) return wrap(member as object, {});
        // Kysely's `withSchema` and `withPlugin` make another root.
        if (!namespaces.includes(key as string) || target.constructor !== root.constructor) return member;
        return wrap(member as object, { isNamespace: isPlain(member), sql: key === "schema" ? "ALTER" : undefined });
      },
      set: (_, key, value) => Reflect.set(target, key, value),
    });
    targets.set(view, target);
    return view;
  }

  // A proxy has the type of its target.
  return wrap(root, {}) as T;
}

/**
 * Runs a nested transaction of the ORM's own. If `work` outlives the outer one, the ORM never hears that it has settled:
 * Drizzle would end its savepoint on a connection that someone else has by then.
 */
async function nest(work: Work, start: (work: Work) => unknown, checkpoint: Checkpoint): Promise<unknown> {
  let fail: (error: unknown) => void;
  const unlessOver = (next: () => unknown, error?: unknown) => {
    const reason = checkpoint.whyOver();
    if (!reason) return next();
    fail(error ?? reason);
    return new Promise(() => {});
  };
  const guarded: Work = (client) => {
    const outcome = work(membrane(client as object, checkpoint));
    // Knex leaves a callback that gives no promise to end its transaction by itself.
    if (!isThenable(outcome)) return outcome;
    return Promise.resolve(outcome).then(
      (value) => unlessOver(() => value),
      (error: unknown) => unlessOver(() => Promise.reject(error), error),
    );
  };
  return checkpoint.unqueued(
    () =>
      new Promise((resolve, reject) => {
        fail = reject;
        Promise.resolve(start((client) => unlessOver(() => guarded(client)))).then(resolve, reject);
      }),
  );
}

/** Tells an object of a class of the ORM's own from data, and from a query that has already started. */
function isBuilder(value: unknown): value is object {
  return typeof value === "object" && !!value && !isPlain(value) && !(value instanceof Promise) && !(Symbol.iterator in value);
}

/** Tells a frozen property, for which a proxy must give the very same value. */
function isFixed(target: object, key: PropertyKey): boolean {
  const descriptor = Reflect.getOwnPropertyDescriptor(target, key);
  return descriptor?.configurable === false && descriptor.writable === false;
}
