import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";

/** The program that each party runs. */
export const counterParty = new URL("counter-party.js", import.meta.url);

/** Makes a counter in a file. Each party that is given `argumentsFor` adds 200 to it. */
export async function makeCounter() {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), "mon-counter-"));
  onTestFinished(() => fs.rm(folder, { recursive: true }));
  const file = path.join(folder, "counter.json");
  await fs.writeFile(file, JSON.stringify({ count: 0 }));
  return {
    argumentsFor: (kind: string, url?: string) => [JSON.stringify({ kind, url, name: file, file, lanes: 2, additions: 100 })],
    read: async (): Promise<number> => JSON.parse(await fs.readFile(file, "utf8")).count,
  };
}
