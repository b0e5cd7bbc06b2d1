// Runs one example, whose URL is the worker's data, and reports each of its claims.
import { Socket } from "node:net";
import { setImmediate } from "node:timers/promises";
import { inspect, isDeepStrictEqual } from "node:util";
import { parentPort, workerData } from "node:worker_threads";

// An example names servers that are not the tests' own, such as a database on its default port.
Socket.prototype.connect = () => {
  throw new Error("an example that is run may open no connection");
};

/** @param {unknown} value */
const show = (value) => inspect(value, { depth: 8 });

/** @type {(line: number, actual: unknown, expected: unknown) => void} */
const checkClaim = (line, actual, expected) =>
  parentPort?.postMessage(
    isDeepStrictEqual(actual, expected) ? { line } : { line, difference: `expected ${show(expected)}, got ${show(actual)}` },
  );

Object.assign(globalThis, { checkClaim });
await import(workerData);
// One turn of the event loop lets an unhandled rejection surface.
await setImmediate();
process.exit(0);
