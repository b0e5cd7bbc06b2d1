import { builtinModule } from "../../builtin.js";

/** A function that a driver calls back. */
export type Callback = (...args: unknown[]) => unknown;

interface Resource {
  runInAsyncScope(callback: Callback, self: unknown, ...args: unknown[]): unknown;
}

type AsyncHooks = { AsyncResource: new (type: string) => Resource };

let hooks: AsyncHooks | undefined;

/**
 * Gives a function that ties callbacks to the async context of this call. A driver calls back from its socket, whose context is
 * that of whoever opened it: another transaction's, or none.
 */
export function callersContext(): (callback: Callback) => Callback {
  hooks ??= builtinModule<AsyncHooks>("node:async_hooks");
  const resource = hooks && new hooks.AsyncResource("mon.ambient");
  if (!resource) return (callback) => callback;
  return (callback) =>
    function (this: unknown, ...args) {
      return resource.runInAsyncScope(callback, this, ...args);
    };
}

/** Tells a function from the other arguments of a call. */
export const isCallback = (argument: unknown): argument is Callback => typeof argument === "function";

/** Gives the arguments of a call, with its callbacks tied to the caller's async context. */
export function withTiedCallbacks(args: unknown[]): unknown[] {
  if (!args.some(isCallback)) return args;
  const tie = callersContext();
  return args.map((argument) => (isCallback(argument) ? tie(argument) : argument));
}

/** Ties these methods of an object that a driver drives, such as a cursor, to the caller's async context. */
export function tieMethods(driven: object, names: readonly string[]): void {
  const tie = callersContext();
  for (const name of names) {
    const method: unknown = Reflect.get(driven, name);
    if (isCallback(method)) Object.defineProperty(driven, name, { value: tie(method), configurable: true, writable: true });
  }
}

/** Hands what `answer` gives to a callback, errors first. What the callback throws is uncaught, as it is with a driver. */
export function callBack<T>(answer: T | PromiseLike<T>, callback: Callback, spread: (value: T) => unknown[]): void {
  Promise.resolve(answer).then(
    (value) => queueMicrotask(() => callback(null, ...spread(value))),
    (error: unknown) => queueMicrotask(() => callback(error)),
  );
}
