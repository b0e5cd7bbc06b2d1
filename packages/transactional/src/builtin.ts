type Runtime = { process?: { getBuiltinModule?(name: string): unknown } };

/** Gives one of Node's modules, if the runtime has it. It is looked up, not imported, so that a browser bundle needs no shim. */
export function builtinModule<Module>(name: string): Module | undefined {
  // Each member is checked for before it is used.
  return (globalThis as Runtime).process?.getBuiltinModule?.(name) as Module | undefined;
}
