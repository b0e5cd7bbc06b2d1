import { isPlain, isThenable } from "@mon/core";

type Callback = (...args: unknown[]) => unknown;

const entityKind = /* @__PURE__ */ Symbol.for("drizzle:entityKind");

/** Tells the client of Kysely, Knex, or Drizzle on a server. Their builders send nothing until they are awaited or executed. */
export function buildsLazily(client: object): boolean {
  const { dialect }: { dialect?: { constructor?: object } } = client;
  const drizzleKind: unknown = Reflect.get(dialect?.constructor ?? {}, entityKind);
  if (drizzleKind) return drizzleKind === "PgDialect" || drizzleKind === "MySqlDialect";
  return "isTransaction" in client && ("getExecutor" in client || "userParams" in client);
}

/** Tells a promise of work that has started. The query of postgres.js is a promise too, but its own `then` starts it. */
export const hasStarted = (value: unknown): value is Promise<unknown> =>
  isThenable(value) && (value.then === Promise.prototype.then || value.constructor?.name === "Promise");

/** Tells a query that starts when it is first awaited, and runs only once. */
export const runsOnce = (query: object): boolean =>
  query instanceof Promise || Reflect.get(query, Symbol.toStringTag) === "PrismaPromise";

/** Tells a function from a class, such as an entity's. */
export const isCallback = (value: unknown): value is Callback =>
  typeof value === "function" && !/^class\b/.test(Function.prototype.toString.call(value));

/** Tells a function that surely gives a promise. */
export const isAsync = (method: object): boolean => Reflect.get(method, Symbol.toStringTag) === "AsyncFunction";

const builtInData = [Date, RegExp, Error, ArrayBuffer];

/** Tells an object that may lead to the connection from data: one of a class of the ORM's, or a plain one that holds such code. */
export function mayQuery(value: unknown, depth = 3): value is object {
  if (typeof value === "function") return true;
  if (typeof value !== "object" || !value || Symbol.iterator in value) return false;
  if (!isPlain(value)) return !hasStarted(value) && !builtInData.some((kind) => value instanceof kind);
  if (isThenable(value) || Symbol.asyncIterator in value) return true;
  return depth > 0 && Object.values(value).some((member) => mayQuery(member, depth - 1));
}

/** Tells a frozen property, for which a proxy must give the very same value. */
export function isFixed(target: object, key: PropertyKey): boolean {
  const descriptor = Reflect.getOwnPropertyDescriptor(target, key);
  return descriptor?.configurable === false && descriptor.writable === false;
}
