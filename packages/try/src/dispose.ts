import { refuse } from "@mon/core";

type Disposable = Record<symbol, (() => unknown) | undefined> | undefined;

/** Gives the clean-up of a resource: `release` if there is one, else its method under `preferred`, else its `Symbol.dispose`. */
export const releaseOf = (
  resource: unknown,
  release: ((resource: unknown) => unknown) | undefined,
  preferred: symbol,
): (() => unknown) => {
  // Reading a key is safe on every value but an absent one.
  const free =
    release ??
    (resource as Disposable)?.[preferred] ??
    (resource as Disposable)?.[Symbol.dispose] ??
    refuse("a release function", resource);
  return () => free.call(resource, resource);
};
