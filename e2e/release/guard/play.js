// Plays scenarios between two installations of mon, in a process of their own, as the first to need it sets up what they share.
// It prints a line for each. Usage: node play.js [--bail] <outer folder> <inner folder> <file of scenarios/>...
import path from "node:path";
import { pathToFileURL } from "node:url";
import { inspect, parseArgs } from "node:util";

const { values, positionals } = parseArgs({ options: { bail: { type: "boolean" } }, allowPositionals: true });
const [outerFolder = "", innerFolder = "", ...files] = positionals;
// A limit for hangs only: no scenario measures time.
const limit = 60_000;

/** @type {(reason: unknown) => void} */
let giveUp = (reason) => {
  throw reason;
};
process.on("beforeExit", () => setImmediate(giveUp, new Error("It waits for something that cannot happen")));
process.on("uncaughtException", (thrown) => giveUp(thrown));

/** @param {() => unknown} scenario */
async function play(scenario) {
  const timer = setTimeout(() => giveUp(new Error(`It did not end in ${limit} ms`)), limit).unref();
  try {
    await new Promise((resolve, reject) => {
      giveUp = reject;
      Promise.resolve(scenario()).then(() => setImmediate(resolve), reject);
    });
  } finally {
    clearTimeout(timer);
  }
}

const suites = await Promise.all(files.map((file) => import(`./scenarios/${file}.js`)));
for (const suite of suites) suite.prepare?.();
const outer = await import(pathToFileURL(path.resolve(outerFolder, "mon.js")).href);
const inner = await import(pathToFileURL(path.resolve(innerFolder, "mon.js")).href);

for (const [name, scenario] of suites.flatMap((suite) => Object.entries(suite.default))) {
  try {
    await play(() => scenario(outer.default, inner.default));
    console.log(`passed: ${name}`);
  } catch (thrown) {
    console.error(`failed: ${name}\n${inspect(thrown)}\n`);
    process.exitCode = 1;
    if (values.bail) break;
  }
}
// The servers' connections, and whatever a failed scenario left, would keep the process alive.
process.stderr.write("", () => process.stdout.write("", () => process.exit()));
