import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, inject, it, onTestFinished } from "vitest";
import { fixtures, writeFiles } from "../scratch/files.js";
import { findProgram } from "../../support/programs.js";
import { expected } from "./expected.js";
import { toolPath } from "../../support/tools.js";

const { chromium } = await import(toolPath("playwright-core"));
const folder = writeFiles(path.join(inject("app"), "browser"), fixtures("runtimes/fixtures"));

// For the browser platform, esbuild fails on any import of a Node module, and adds no shim.
const { outputFiles } = await build({
  entryPoints: [path.join(folder, "page.js")],
  bundle: true,
  minify: true,
  platform: "browser",
  write: false,
});
const server = createServer((request, response) => {
  if (request.url === "/page.js") response.setHeader("content-type", "text/javascript").end(outputFiles[0]?.text);
  else response.setHeader("content-type", "text/html").end('<!doctype html><script src="/page.js"></script>');
});
let browser: Awaited<ReturnType<typeof chromium.launch>>;
let profile: Awaited<ReturnType<typeof browser.newContext>>;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? findProgram("chromium");
  if (!executablePath) throw new Error("Put chromium on the PATH, or set CHROMIUM to a Chromium or Chrome");
  await once(server.listen(0, "127.0.0.1"), "listening");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  browser = await chromium.launch({ executablePath, args, timeout: 0 });
  profile = await browser.newContext();
  profile.setDefaultTimeout(0);
});

afterAll(async () => {
  await browser?.close();
  server.close();
});

async function openTab() {
  const page = await profile.newPage();
  const errors: unknown[] = [];
  page.on("pageerror", (error: unknown) => errors.push(error));
  onTestFinished(async () => {
    await page.close();
    expect(errors).toEqual([]);
  });
  await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  return page;
}

type Tab = Awaited<ReturnType<typeof openTab>>;
const until = (tab: Tab, condition: string) => expect.poll(() => tab.evaluate(condition), { timeout: 300_000 }).toBe(true);

async function holderAndWaiter() {
  const [holder, waiter] = [await openTab(), await openTab()];
  await holder.evaluate("tab.hold()");
  await until(holder, "tab.holds");
  await waiter.evaluate("tab.hold()");
  await until(waiter, "navigator.locks.query().then(({ pending }) => pending.length === 1)");
  return { holder, waiter };
}

it("passes the smoke suite, minified, with no Node shims and no async context", async () => {
  const tab = await openTab();

  expect(await tab.evaluate("[typeof process, typeof AsyncLocalStorage]")).toEqual(["undefined", "undefined"]);
  expect(await tab.evaluate("tab.smoke()")).toEqual({ ...expected, asyncContext: false, tracing: [] });
});

it("gives a webLock to one tab at a time", async () => {
  const { holder, waiter } = await holderAndWaiter();
  const impatient = await openTab();
  expect(await waiter.evaluate("tab.holds")).toBe(false);
  expect(await impatient.evaluate("tab.hold({ wait: 0 }), tab.outcome")).toBe("LockBusyError");
  expect(await impatient.evaluate("tab.hold({ wait: 10 }), tab.outcome")).toBe("LockBusyError");

  expect(await holder.evaluate("tab.release(), tab.outcome")).toBe("done");
  await until(waiter, "tab.holds");
  expect(await waiter.evaluate("tab.release(), tab.outcome")).toBe("done");
  await until(waiter, "navigator.locks.query().then(({ held, pending }) => held.length + pending.length === 0)");
});

it("passes a webLock on when its holder's tab closes", async () => {
  const { holder, waiter } = await holderAndWaiter();
  await holder.close();

  await until(waiter, "tab.holds");
  expect(await waiter.evaluate("tab.release(), tab.outcome")).toBe("done");
});
