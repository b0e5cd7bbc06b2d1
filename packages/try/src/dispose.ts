import { type Callback, checkFunction, refuse } from "@mon/core";

type Disposable = Record<symbol, Callback | undefined> | undefined;

/** Checks the arguments of `using`. */
export function checkUsing(operation: string, acquire: unknown, use: unknown, release: unknown): void {
  checkFunction(operation, acquire);
  checkFunction(operation, use);
  if (release !== undefined && release !== null) checkFunction(operation, release);
}

/** Gives the clean-up of a resource: `release` if there is one, else its method under `preferred`, else its `Symbol.dispose`. */
export function releaseOf(resource: unknown, release: Callback | undefined, preferred: symbol): () => unknown {
  // Reading a key is safe on every value but an absent one.
  const free = release ?? (resource as Disposable)?.[preferred] ?? (resource as Disposable)?.[Symbol.dispose];
  if (!free) return refuse("a release function, or a resource with a dispose method", resource, "using");
  return () => free.call(resource, resource);
}
