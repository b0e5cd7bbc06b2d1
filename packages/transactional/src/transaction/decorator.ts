import { error, isResult, ok, refuse, toError } from "@mon/core";
import { type AnyResult, type ExecuteOptions, refuseUnrun } from "@mon/core/async";
import type { TransactionManager } from "./manager.js";
import { settingsOf, type TransactionOptions } from "./options.js";
import { checkManager, Transactional } from "./transactional.js";

type AsyncMethod = (...args: never) => Promise<unknown>;
type Method = (this: unknown, ...args: unknown[]) => unknown;
type Options = TransactionOptions<unknown> & Pick<ExecuteOptions, "onCleanupError">;

/** What `@transactional(…)` gives: a decorator, in either dialect, of a method of `Self` that returns a promise. */
export interface TransactionalDecorator<Self> {
  /** As a standard decorator. */
  <This extends Self, M extends AsyncMethod>(method: M, context: ClassMethodDecoratorContext<This>): M;
  /** Under `experimentalDecorators`. */
  <M extends AsyncMethod>(target: Self, key: string | symbol, descriptor: TypedPropertyDescriptor<M>): TypedPropertyDescriptor<M>;
}

/** How one call of the method ended: as the transaction takes it, and as the caller is to get it. */
interface Ending {
  readonly result: AnyResult;
  readonly replay: () => unknown;
}

async function call(method: Method, self: unknown, args: unknown[]): Promise<Ending> {
  try {
    const value = await method.apply(self, args);
    refuseUnrun("@transactional", value);
    return { result: isResult(value) ? value : ok(value), replay: () => value };
  } catch (thrown) {
    return { result: error(toError(thrown)), replay: () => Promise.reject(thrown) };
  }
}

async function callInTransaction(
  manager: TransactionManager<unknown>,
  options: Options | undefined,
  start: () => Promise<Ending>,
) {
  let latest: Ending | undefined;
  const result = await Transactional.of(start)
    // No step follows an abort, so a call that was abandoned is not taken for the transaction's outcome.
    .map((ending) => (latest = ending).result)
    .withManager(manager, options)
    .execute({ onCleanupError: options?.onCleanupError });

  if (result.ok) return latest?.replay();
  if (latest && !latest.result.ok && Object.is(latest.result.error, result.error)) return latest.replay();
  throw result.error;
}

/** The part of `reflect-metadata` that is used. Frameworks such as NestJS keep routes and guards on a method with it. */
interface Metadata {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata?(key: unknown, target: object): unknown;
  defineMetadata?(key: unknown, value: unknown, target: object): void;
}

/** Gives `decorated` the name, length, other properties and metadata of `method`. */
function copyIdentity(method: Method, decorated: Method): void {
  for (const key of Reflect.ownKeys(method)) {
    const property = Object.getOwnPropertyDescriptor(method, key);
    if (property?.configurable) Object.defineProperty(decorated, key, property);
  }
  // Each member is checked for before it is used.
  const metadata = Reflect as Metadata;
  for (const key of metadata.getOwnMetadataKeys?.(method) ?? []) {
    metadata.defineMetadata?.(key, metadata.getOwnMetadata?.(key, method), decorated);
  }
}

/**
 * Runs a method in a transaction. What it returns is returned, and an error Result rolls back; what it throws is rethrown. A failure
 * of the transaction itself, such as a refused COMMIT or a timeout, rejects.
 *
 * @example
 * class Orders {
 *   \@transactional((self: Orders) => self.manager, { retry: {} })
 *   async place(order: Order) {}
 * }
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a decorator's argument cannot see the class, so `self` is what its user says
export function transactional<Client, Self = any>(
  manager: TransactionManager<Client> | ((self: Self) => TransactionManager<Client>),
  options?: TransactionOptions & Pick<ExecuteOptions, "onCleanupError">,
): TransactionalDecorator<NoInfer<Self>>;
/** The same for a manager that is one of several, such as `url ? pgManager(pool) : pgliteManager(db)`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as above
export function transactional<Self = any>(
  manager: TransactionManager<unknown> | ((self: Self) => TransactionManager<unknown>),
  options?: TransactionOptions & Pick<ExecuteOptions, "onCleanupError">,
): TransactionalDecorator<NoInfer<Self>>;
export function transactional(source: unknown, given?: object): unknown {
  // Without its call, this function would be taken for the decorator, and the method for what gives the manager.
  if ("addInitializer" in Object(given)) throw new TypeError("@transactional: expected a manager. Write @transactional(manager)");
  // The signature above states them.
  const options = given as Options | undefined;
  const managerOf = typeof source === "function" ? (source as (self: unknown) => unknown) : () => source;
  if (typeof source !== "function") checkManager("@transactional", source);
  settingsOf(options, "@transactional");

  function decorate(candidate: unknown): Method {
    if (typeof candidate !== "function") return refuse("a method to decorate", candidate, "@transactional");
    // Any function can be called so.
    const method = candidate as Method;
    async function decorated(this: unknown, ...args: unknown[]) {
      return await callInTransaction(checkManager("@transactional", managerOf(this)), options, () => call(method, this, args));
    }
    copyIdentity(method, decorated);
    return decorated;
  }

  return (target: unknown, context: unknown, descriptor?: PropertyDescriptor) => {
    if (typeof context === "object") {
      // Only a standard decorator gets an object second.
      const { kind } = context as DecoratorContext;
      return kind === "method" ? decorate(target) : refuse("a method to decorate", kind, "@transactional");
    }
    return { ...descriptor, value: decorate(descriptor?.value) };
  };
}
