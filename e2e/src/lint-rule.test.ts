import { createRequire } from "node:module";
import path from "node:path";
import mon from "@mon/eslint-plugin";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, it } from "vitest";

const folder = path.resolve(import.meta.dirname, "..");
const projectService = { allowDefaultProject: ["subject.ts"], defaultProject: "../packages/core/tsconfig.json" };
const typed = { languageOptions: { parser: tseslint.parser, parserOptions: { projectService, tsconfigRootDir: folder } } };

/** Lints code against the built packages. A line that ends in a comment must get the report that it names, and no other line any. */
function expectReports(code: string, plugin = mon) {
  const marked = code.split("\n").flatMap((line, index) => /\/\/ (\w+)$/.exec(line)?.[1]?.concat(` on line ${index + 1}`) ?? []);
  const reports = new Linter({ cwd: folder }).verify(code, [typed, plugin.configs.recommended], path.join(folder, "subject.ts"));

  expect(reports.map(({ messageId, message, line }) => `${messageId ?? message} on line ${line}`)).toEqual(marked);
}

const usesOfCore = `
  import { error, maybe, ok, type Result } from "@mon/core";
  type Saved = Result<number, RangeError>;
  declare function save(): Saved;
  declare const store: { save(): Promise<Saved> } | undefined;
  const inferred = (flag: boolean) => (flag ? ok(1) : error("late"));

  save(); // dropped
  inferred(true); // dropped
  ok(1); // unreturned
  ok(1).map(String); // dropped
  save().onError(RangeError, console.error); // dropped
  save().recover(() => error("worse")); // dropped
  store?.save(); // unawaited
  await store?.save(); // dropped
  [1, 2].map(save); // listed

  void save();
  save().onError(console.error).onSuccess(console.log);
  save().onErrorThrow((cause) => cause);
  save().match(console.log, console.error);
  save().orElseThrow();
  save().recover(() => ok(0));
  ok(1).peek(console.log);
  maybe(1).peek(console.log);
  await fetch("/");`;

it("knows core's Results", () => expectReports(usesOfCore));

it("works when it is loaded with require", () => {
  expectReports(usesOfCore, createRequire(import.meta.url)("@mon/eslint-plugin"));
});
