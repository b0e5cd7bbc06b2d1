import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { checkerOf } from "./docs/examples.js";
import { entryPoints, undocumented } from "./docs/exports.js";
import { brokenLinks } from "./docs/links.js";
import { parsePage, readPages } from "./docs/markdown.js";

const pages = readPages();
const examples = pages.flatMap((page) => page.examples);
const faults = parsePage("e2e/fast/docs/faults.txt", readFileSync(new URL("docs/faults.txt", import.meta.url), "utf8"));
const problemsOf = checkerOf([...examples, ...faults.examples]);

describe("the manual", () => {
  it.for(examples.map((example) => [`${example.file}:${example.line}`, example] as const))(
    "has an example at %s that compiles and gives the values it shows",
    async ([, example]) => expect(await problemsOf(example)).toEqual([]),
  );

  it("has no relative link that leads nowhere", () => {
    expect(pages.flatMap((page) => brokenLinks(page, pages))).toEqual([]);
  });

  it("has a doc comment on every export of every entry point", () => {
    const entries = entryPoints();
    const missing = undocumented(entries.map((entry) => `export * from "${entry}";`));

    expect(missing.flatMap((names, index) => names.map((name) => `${entries[index]}: ${name}`))).toEqual([]);
  });
});

describe("the checks of the manual", () => {
  const shorten = (problems: string[]) => problems.map((problem) => problem.replace(`${faults.file}:`, ""));
  const problemsAt = async (line: number) =>
    shorten(await problemsOf(faults.examples.find((example) => example.line === line) ?? expect.unreachable()));

  it("accept await, several lines, a claim inside another and the umbrella's names", async () => {
    expect(await problemsAt(3)).toEqual([]);
  });

  it("report a wrong value, and a plain object for a Result", async () => {
    expect(await problemsAt(14)).toEqual([
      "17: expected Ok { ok: true, value: 2 }, got Ok { ok: true, value: 1 }",
      "18: expected { ok: true, value: 1 }, got Ok { ok: true, value: 1 }",
    ]);
  });

  it("report a type error, and a name from another block", async () => {
    expect(await problemsAt(21)).toEqual([
      expect.stringMatching(/^24: Property 'value' does not exist/),
      expect.stringMatching(/^25: Cannot find name 'text'/),
    ]);
  });

  it("report a claim that follows no expression, or has no value", async () => {
    expect(await problemsAt(28)).toEqual([29, 31, 32].map((line) => `${line}: write this as "expression; // => expected"`));
  });

  it("report a claim that is never reached, an unhandled rejection and a block that never ends", async () => {
    expect(await problemsAt(35)).toEqual(["37: this line never ran"]);
    expect(await problemsAt(41)).toEqual(["41: the block threw RangeError: late"]);
    expect(await problemsAt(46)).toEqual(["46: the block did not run to its end"]);
  });

  it("report what the lint plugin does", async () => {
    expect(await problemsAt(61)).toEqual([expect.stringMatching(/^64: @mon\/must-use: This Try is never executed/)]);
  });

  it("let no example open a connection", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => server[Symbol.asyncDispose]());
    vi.stubEnv("EXAMPLE_PORT", String((server.address() as AddressInfo).port));

    expect(await problemsAt(50)).toEqual(["50: the block threw Error: an example that is run may open no connection"]);
  });

  it("report a link to a missing file or heading", () => {
    expect(shorten(brokenLinks(faults, pages))).toEqual([
      "59: missing.md",
      "59: #missing",
      "59: ../../../packages/result#missing",
    ]);
  });

  it("report an export with no doc comment", () => {
    const module = "// Not one.\nexport const bare = 1;\n/** One. */\nexport const known = 1;";

    expect(undocumented([module])).toEqual([["bare"]]);
  });
});
