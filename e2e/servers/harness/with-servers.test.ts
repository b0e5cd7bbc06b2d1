import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { text } from "node:stream/consumers";
import Database from "better-sqlite3";
import { afterEach, beforeEach, expect, it } from "vitest";

const script = path.join(import.meta.dirname, "../../support/with-servers.js");
let temporary: string;

beforeEach(() => {
  temporary = fs.mkdtempSync(path.join(os.tmpdir(), "mon-harness-"));
  // Under root the servers run as another user.
  fs.chmodSync(temporary, 0o755);
});
afterEach(() => fs.rmSync(temporary, { recursive: true, force: true }));

function start(servers: string[], code: string, env: Record<string, string> = {}) {
  const args = [script, ...servers, "--", process.execPath, "-e", code];
  return spawn(process.execPath, args, { env: { PATH: process.env.PATH, TMPDIR: temporary, ...env } });
}

async function run(...args: Parameters<typeof start>) {
  const child = start(...args);
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
  return { code, stdout: stdout.trim(), stderr };
}

it("gives a command the URLs of the chosen servers, and its exit code to the caller", async () => {
  const { code, stdout } = await run(
    ["redis"],
    "console.log(process.env.REDIS_URL, process.env.MYSQL_URL); process.exitCode = 7",
  );

  expect(stdout).toMatch(/^redis:\/\/.+@127\.0\.0\.1:\d+ undefined$/);
  expect(code).toBe(7);
  expect(fs.readdirSync(temporary)).toEqual([]);
});

it("starts no server whose URL is given", async () => {
  const code = "console.log(process.env.REDIS_URL, fs.readdirSync(os.tmpdir()).length)";

  expect(await run(["redis"], code, { REDIS_URL: "given" })).toMatchObject({ code: 0, stdout: "given 0" });
});

it("stops the command and the servers on Ctrl-C", async () => {
  const child = start(["postgres"], "console.log('running'); setInterval(() => {}, 1000)");
  await once(child.stdout, "data");
  const server = parseInt(fs.readFileSync(path.join(temporary, ...fs.readdirSync(temporary), "data/postmaster.pid"), "utf8"));
  child.kill("SIGINT");

  expect(await once(child, "exit")).toEqual([130, null]);
  expect(() => process.kill(server, 0)).toThrow("ESRCH");
  expect(fs.readdirSync(temporary)).toEqual([]);
});

it("says how to install a missing server", async () => {
  const { code, stdout, stderr } = await run(["redis"], "console.log('ran')", { PATH: temporary });

  expect({ code, stdout }).toEqual({ code: 1, stdout: "" });
  expect(stderr).toMatch(/apt-get install redis-server.*REDIS_URL/);
});

it("shows the log of a server that does not start", async () => {
  fs.writeFileSync(path.join(temporary, "redis-server"), "#!/bin/sh\necho out of memory\nexit 3\n", { mode: 0o755 });
  const { code, stderr } = await run(["redis"], "", { PATH: `${temporary}${path.delimiter}${process.env.PATH}` });

  expect({ code, stderr }).toEqual({ code: 1, stderr: "redis-server ended with 3:\nout of memory\n\n" });
  expect(fs.readdirSync(temporary)).toEqual(["redis-server"]);
});

it("names the servers that it knows", async () => {
  expect((await run(["oracle"], "")).stderr).toContain("Choose from postgres, mysql, redis");
});

it("has compiled better-sqlite3", () => {
  expect(new Database(":memory:").prepare("SELECT 1 + 1").pluck().get()).toBe(2);
});
