import { measureEntries, measurePrograms } from "./bundles.js";
import { measureInstantiations } from "./instantiations.js";

/** @typedef {Awaited<ReturnType<typeof measureSize>>} Size */

export async function measureSize() {
  return { programs: await measurePrograms(), entries: await measureEntries(), instantiations: measureInstantiations() };
}
