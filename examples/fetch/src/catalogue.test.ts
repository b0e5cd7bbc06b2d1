import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { Result } from "@mon/result";
import { assert, expect, it, onTestFinished, vi } from "vitest";
import { fetchProduct, fetchProducts } from "./catalogue.js";
import { type Behaviour, startServer } from "./server.js";

const patience = 60_000;
const upTo = (length: number) => Array.from({ length }, (_, index) => index + 1);
const eventually = (check: () => void) => vi.waitFor(check, patience);
const unanswered = (id: number): Behaviour => (id % 2 ? "silent" : "stalled");

async function serve(behaviourOf: (id: number, attempt: number) => Behaviour) {
  const server = await startServer(behaviourOf, 5);
  onTestFinished(() => server[Symbol.asyncDispose]());
  return { ...server, timeout: patience, states: () => server.visits.map(({ state }) => state) };
}

// Windows cannot send a signal to a process. There the program is given a message, and raises the event that Ctrl-C would.
const relaySignal = `data:text/javascript,process.once("message", (name) => process.emit(name)); process.channel.unref();`;
const interruptions = {
  "the event": (child: ChildProcess) => child.send("SIGINT"),
  ...(process.platform !== "win32" && { "the signal": (child: ChildProcess) => child.kill("SIGINT") }),
};

function startProgram(...inputs: string[]) {
  const execArgv = ["--import", relaySignal, "--import", "tsx"];
  const child = fork(fileURLToPath(new URL("main.ts", import.meta.url)), inputs, { execArgv, silent: true });
  assert(child.stdout && child.stderr);
  onTestFinished(() => void child.kill());
  return { child, ended: Promise.all([once(child, "exit"), text(child.stdout), text(child.stderr)]) };
}

it("retries a 503 until the product comes", async () => {
  const server = await serve((_, attempt) => (attempt < 3 ? 503 : "healthy"));
  expect(await fetchProduct(server, 7).execute()).toEqual(Result.ok({ id: 7, name: "Product 7", cents: 700 }));
  expect(server.visits).toHaveLength(3);
});

it.each([
  [503, 3, { _tag: "HttpError", status: 503 }],
  [404, 1, { _tag: "HttpError", status: 404 }],
  ["malformed", 1, { _tag: "SchemaError" }],
] as const)("gives up on a %s reply after %d attempts", async (behaviour, attempts, error) => {
  const server = await serve(() => behaviour);
  expect(await fetchProduct(server, 7).execute()).toMatchObject({ error });
  expect(server.visits).toHaveLength(attempts);
});

it("closes each request that times out, and keeps to the limit while it retries", async () => {
  const server = await serve(unanswered);
  const results = await fetchProducts({ ...server, timeout: 200 }, upTo(12)).execute();

  expect(results.orElseThrow().map((result) => result.ok || result.error.name)).toEqual(Array(12).fill("TimeoutError"));
  await eventually(() => expect(new Set(server.states())).toEqual(new Set(["dropped"])));
  expect(server.mostAtOnce()).toBeLessThanOrEqual(8);
});

it("never has more than eight requests open", async () => {
  const server = await serve((id, attempt) => (id % 10 === 0 && attempt === 1 ? 503 : "healthy"));
  const results = await fetchProducts(server, upTo(100)).execute();

  expect(results.orElseThrow().map((result) => result.orElseThrow().id)).toEqual(upTo(100));
  expect(server.visits).toHaveLength(110);
  expect(server.mostAtOnce()).toBeLessThanOrEqual(8);
});

it("closes the eight open requests when cancelled, and sends no more", async () => {
  const server = await serve(unanswered);
  const controller = new AbortController();
  const result = fetchProducts(server, upTo(100)).execute({ signal: controller.signal });
  await eventually(() => expect(server.mostAtOnce()).toBe(8));
  controller.abort();

  expect(await result).toEqual(Result.error(controller.signal.reason));
  await eventually(() => expect(server.states()).toEqual(Array(8).fill("dropped")));
});

it.each(Object.entries(interruptions))("ends with code 130 on %s of Ctrl-C, with its requests closed", async (_, interrupt) => {
  const server = await serve(unanswered);
  const { child, ended } = startProgram(server.url);
  await eventually(() => expect(server.mostAtOnce()).toBe(8));
  interrupt(child);

  expect(await ended).toEqual([[130, null], expect.not.stringContaining("Fetched"), "Cancelled.\n"]);
  await eventually(() => expect(new Set(server.states())).toEqual(new Set(["dropped"])));
  expect(server.mostAtOnce()).toBe(8);
});

it("runs against a server of its own, and explains each failure", async () => {
  const [exit, output] = await startProgram().ended;
  expect(exit).toEqual([0, null]);
  expect(output).toContain("Fetched 96 products; 4 failed.\nProduct 45: does not exist\nProduct 58: the server answered 503\n");
});
