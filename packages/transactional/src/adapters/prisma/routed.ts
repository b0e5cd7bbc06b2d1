import { refuse } from "@mon/core";
import type { Isolation } from "../../transaction/options.js";
import { withSource } from "../ambient/overlay.js";
import { type Modes, nest, type Place } from "../ambient/place.js";
import { invoke } from "../sql/guard.js";
import type { Send } from "./connection.js";
import { type Handle, isolationLevels, type LazyOperation, type Operation, type Prisma } from "./driver.js";

/** Where the work of a client goes. With `undefined`, either gives it to Prisma itself. */
export interface Way {
  /** For its operations. */
  sender(): Send | undefined;
  /** For its `$transaction`. */
  place(): Place<Prisma> | undefined;
}

/** The key under which a client keeps its `Way`, for any copy of this package. */
const wayKey = /* @__PURE__ */ Symbol.for("mon.transactional.way");

/** Gives the way of a client that `routed` made. */
export const wayOf = (client: unknown) => Reflect.get(Object(client) as object, wayKey) as Way | undefined;

/** Gives the way into a transaction, a savepoint or a sandbox. */
export function wayInto(place: Place<Prisma>): Way & { sender(): Send } {
  const send: Send = async (operation) => place.query((client) => wayOf(client)?.sender()?.(operation));
  return { sender: () => send, place: () => place };
}

/** Gives a client with the extensions of `prisma`, whose work goes `way`. */
export function routed(prisma: Prisma, way: Way): Prisma {
  // As the last extension it sees what the user's have made of an operation, and takes no turn while they run their own queries.
  const client = prisma.$extends({ name: "mon", query: { $allOperations: (operation: Operation) => run(operation, way) } });
  let parent: Prisma | undefined;
  // It is `$parent`, on the client and on each model, through which an extension calls the method that it replaces.
  Object.defineProperty(client, "_appliedParent", { get: () => (parent ??= routed(prisma.$parent, way)), configurable: true });
  const members = {
    [wayKey]: way,
    $transaction(work: unknown, options?: unknown) {
      const place = way.place();
      return place ? transaction(prisma, place, work, options) : prisma.$transaction(work, options);
    },
    $extends: (extension: unknown): unknown =>
      typeof extension === "function" ? Reflect.apply(extension, undefined, [whole]) : routed(prisma.$extends(extension), way),
  };
  const whole = withEvents(withSource(Object.assign(client, members), prisma), prisma);
  return whole;
}

/** Gives back the `$on` that an extension takes away for good. */
function withEvents(client: Prisma, prisma: Prisma): Prisma {
  if (!Reflect.get(prisma, "$on")) return client;
  const $on = (...args: unknown[]) => (invoke(prisma, "$on", args), whole);
  const whole: Prisma = new Proxy(Object.create(client, { $on: { value: $on, configurable: true, writable: true } }) as Prisma, {
    ownKeys: () => Reflect.ownKeys(client),
    getOwnPropertyDescriptor(own, key) {
      const descriptor = Reflect.getOwnPropertyDescriptor(own, key) ?? Reflect.getOwnPropertyDescriptor(client, key);
      return descriptor && { ...descriptor, configurable: true };
    },
    set: (own, key, value) => Reflect.set(key === "$on" ? own : client, key, value),
  });
  return whole;
}

function run(operation: Operation, way: Way): unknown {
  const handle = operation.__internalParams.transaction;
  const send = (wayOf(handle) ?? way).sender();
  if (!send) return operation.query(operation.args);
  if (!handle || wayOf(handle)) return send(operation);
  throw new TypeError(
    "This operation was put in a $transaction of the Prisma client itself, which is outside mon's. Use manager.ambient.$transaction",
  );
}

function modesOf(options: unknown): Modes {
  const level = (options as { isolationLevel?: unknown } | undefined)?.isolationLevel;
  if (level === undefined) return {};
  // The keys are the four isolations.
  const isolation = (Object.keys(isolationLevels) as Isolation[]).find((name) => isolationLevels[name] === level);
  return isolation ? { isolation } : refuse("an isolationLevel that PostgreSQL has", level, "$transaction");
}

/** Is both forms of `$transaction`, as a savepoint. */
async function transaction(prisma: Prisma, place: Place<Prisma>, work: unknown, options: unknown): Promise<unknown> {
  if (typeof work === "function")
    return nest(place, modesOf(options), (nested): unknown => Reflect.apply(work, undefined, [routed(prisma, wayInto(nested))]));
  if (!Array.isArray(work) || !work.every(isLazy))
    return refuse("a function, or an array of Prisma's operations that nobody has awaited", work, "$transaction");
  return nest(place, modesOf(options), async (nested) => {
    const handle = handleFor(wayInto(nested));
    const values: unknown[] = [];
    for (const operation of work) values.push(await operation.requestTransaction(handle));
    return values;
  });
}

const isLazy = (value: unknown): value is Required<LazyOperation> =>
  typeof (value as LazyOperation | undefined)?.requestTransaction === "function";

/** Tells `run` where an operation of an array belongs. Prisma reads the id only of one that has not passed `run`. */
const handleFor = (way: Way): Handle & { [wayKey]: Way } => ({
  kind: "itx",
  [wayKey]: way,
  get id(): never {
    throw new TypeError(
      "$transaction: an operation was made on the Prisma client itself. Make it on manager.ambient or tx.client",
    );
  },
});
