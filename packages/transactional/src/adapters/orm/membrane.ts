import { isPlain } from "@mon/core";

/** What the membrane does when the ORM is about to reach the database. */
export interface Checkpoint {
  /** Sends a query in its turn. */
  query(send: () => unknown): Promise<unknown>;
  /** Starts work that runs queries of its own, and so cannot wait for a turn. */
  nested(start: () => unknown): Promise<unknown>;
}

const targets = /* @__PURE__ */ new WeakMap<object, object>();
const unwrap = (value: unknown) => targets.get(value as object) ?? value;

const promiseMethods = ["then", "catch", "finally"];
// Kysely's and Knex's schema builders, and Drizzle's relational queries, hang off these.
const namespaces = ["schema", "query"];

/**
 * Gives a view of an ORM's transaction, and of each builder that comes from it, whose queries pass the checkpoint.
 * A query starts when a builder is awaited, or one of its `execute` methods is called.
 */
export function membrane<T extends object>(root: T, checkpoint: Checkpoint): T {
  function call(method: object, key: PropertyKey | undefined, self: unknown, given: unknown[]): unknown {
    const run = (): unknown => Reflect.apply(method as () => unknown, self, given.map(unwrap));
    if (typeof key === "string") {
      if (key.startsWith("execute")) return checkpoint.query(run);
      if (key === "transaction" && typeof given[0] === "function") return checkpoint.nested(run);
      if (promiseMethods.includes(key)) {
        const answer = checkpoint.query(() => self);
        return Reflect.apply(Reflect.get(answer, key) as () => unknown, answer, given);
      }
    }
    const returned = run();
    return isBuilder(returned) ? wrap(returned) : returned;
  }

  function wrap(target: object, key?: PropertyKey, isNamespace = false): object {
    const view = new Proxy(target, {
      apply: (_, self: unknown, given: unknown[]) => call(target, key, unwrap(self), given),
      get(_, name) {
        const member: unknown = Reflect.get(target, name);
        if (name === "constructor" || name === "prototype" || Object(member) !== member || isFixed(target, name)) return member;
        if (typeof member === "function") return wrap(member, name);
        if (isNamespace) return wrap(member as object);
        return target === root && namespaces.includes(name as string) ? wrap(member as object, name, isPlain(member)) : member;
      },
      set: (_, name, value) => Reflect.set(target, name, value),
    });
    targets.set(view, target);
    return view;
  }

  // A proxy has the type of its target.
  return wrap(root) as T;
}

/** Tells an object of a class of the ORM's own from data, and from a query that has already started. */
function isBuilder(value: unknown): value is object {
  return typeof value === "object" && !!value && !isPlain(value) && !(value instanceof Promise) && !(Symbol.iterator in value);
}

/** Tells a frozen property, for which a proxy must give the very same value. */
function isFixed(target: object, name: PropertyKey): boolean {
  const descriptor = Reflect.getOwnPropertyDescriptor(target, name);
  return descriptor?.configurable === false && descriptor.writable === false;
}
