import { once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import type { AddressInfo } from "node:net";
import { Worker } from "node:worker_threads";
import { AsyncResult, matchError, type Plain, Result, TaggedError } from "@mon/result";
import { expect, it, onTestFinished } from "vitest";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
class Unavailable extends TaggedError("Unavailable")<{ since: Date }> {}
type Failure = NotFound | Unavailable;

const since = new Date("2026-01-01T00:00:00Z");

function findUser(id: string): Result<{ name: string }, Failure> {
  if (id === "ada") return Result.ok({ name: "Ada" });
  if (id !== "down") return Result.error(new NotFound({ id }));
  const cause = Object.assign(new Error("refused"), { code: "ECONNREFUSED", headers: { authorization: "Bearer secret" } });
  return Result.error(new Unavailable({ since, cause }));
}

function explain(result: Result<{ name: string }, Plain<Failure>>): string {
  return result.match(
    (user) => `found ${user.name}`,
    (error) =>
      matchError(error, {
        NotFound: ({ id }) => `no user ${id}`,
        Unavailable: (failure) => `down since ${new Date(failure.since).getUTCFullYear()}`,
      }),
  );
}

it("carries a tagged error over HTTP as JSON, and matchError dispatches on the other side", async () => {
  const server = createServer((request, response) =>
    response.end(JSON.stringify(Result.toPlain(findUser(request.url?.slice(1) ?? "")))),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server[Symbol.asyncDispose]());
  const { port } = server.address() as AddressInfo;
  const get = (id: string) => fetch(`http://127.0.0.1:${port}/${id}`).then((response) => response.text());

  const bodies = await Promise.all(["ada", "bob", "down"].map(get));

  expect(bodies.map((body) => explain(Result.from<{ name: string }, Plain<Failure>>(JSON.parse(body))))).toEqual([
    "found Ada",
    "no user bob",
    "down since 2026",
  ]);
  expect(bodies.join()).not.toMatch(/secret|stack/);
});

it("carries a tagged error to a worker thread and back, and matchError dispatches on both sides", async () => {
  // The worker loads the CommonJS build, so the two sides also run different copies.
  const worker = new Worker(
    `const { parentPort, workerData } = require("node:worker_threads");
     const { matchError, Result, TaggedError } = require(workerData);
     class NotFound extends TaggedError("NotFound") {}
     parentPort.on("message", (plain) => {
       const reply = Result.from(plain).recover((error) =>
         matchError(error, {
           Unavailable: ({ since, cause }) => Result.ok({ name: cause.code + " " + since.getUTCFullYear() }),
           NotFound: ({ id }) => Result.error(new NotFound({ id: id + " in the cache either" })),
         }),
       );
       parentPort.postMessage(Result.toPlain(reply));
     });`,
    { eval: true, workerData: createRequire(import.meta.url).resolve("@mon/result") },
  );
  onTestFinished(async () => void (await worker.terminate()));
  async function ask(id: string) {
    worker.postMessage(Result.toPlain(findUser(id)));
    return explain(await AsyncResult.from(once(worker, "message").then(([reply]) => reply as ReturnType<typeof findUser>)));
  }

  expect(await ask("ada")).toBe("found Ada");
  expect(await ask("bob")).toBe("no user bob in the cache either");
  expect(await ask("down")).toBe("found ECONNREFUSED 2026");
});

// Queues and databases hold this text for longer than a release lasts. Add to these; never edit one.
it("opens and writes the plain format of release 1.0", () => {
  const stored = {
    ada: '{"ok":true,"value":{"name":"Ada"}}',
    bob: '{"ok":false,"error":{"name":"NotFound","message":"","_tag":"NotFound","id":"bob"}}',
    down:
      '{"ok":false,"error":{"name":"Unavailable","message":"","_tag":"Unavailable",' +
      '"cause":{"name":"Error","message":"refused","code":"ECONNREFUSED"},"since":"2026-01-01T00:00:00.000Z"}}',
  };
  for (const [id, text] of Object.entries(stored)) {
    expect(JSON.parse(JSON.stringify(Result.toPlain(findUser(id))))).toEqual(JSON.parse(text));
    expect(explain(Result.from<{ name: string }, Plain<Failure>>(JSON.parse(text)))).toBe(explain(findUser(id)));
  }
  expect(Result.from(JSON.parse('{"ok":true}'))).toEqual(Result.ok());
});
