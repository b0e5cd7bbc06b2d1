import { refuse } from "@mon/core";

/** Gives the clean-up of a resource: `release` if there is one, else the first of the dispose methods under `keys` that it has. */
export function releaseOf(
  resource: unknown,
  release: ((resource: unknown) => unknown) | undefined,
  keys: symbol[],
): () => unknown {
  if (release) return () => release(resource);
  // Reading a key is safe on every value but an absent one.
  const dispose = keys.map((key) => (resource as Record<symbol, (() => unknown) | undefined> | undefined)?.[key]).find(Boolean);
  return dispose ? () => dispose.call(resource) : refuse("a release function or a disposable resource", resource);
}
