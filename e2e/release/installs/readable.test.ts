import path from "node:path";
import ts from "typescript";
import { expect, inject, it } from "vitest";
import { read, writeFiles } from "../scratch/files.js";
import { attempt } from "../scratch/shell.js";

const folder = writeFiles(path.join(inject("app"), "readable"), {
  "crash.mjs": 'import { Maybe } from "@mon/maybe"; Maybe.just(null);',
  "crash.cjs": 'const { Maybe } = require("@mon/maybe"); Maybe.just(null);',
});

it.each([
  ["node crash.mjs", "dist/index.js"],
  ["node crash.cjs", "dist/index.cjs"],
  ["node --enable-source-maps crash.mjs", "src/create.ts"],
  ["node --enable-source-maps crash.cjs", "src/create.ts"],
])("the stack trace of `%s` names the function, and its line in %s", async (command, file) => {
  const { stderr } = await attempt(folder, command);
  const [, location = "", line] = /at (?:Object\.)?just \((?:file:\/\/)?(.+):(\d+):\d+\)/.exec(stderr) ?? [];

  expect(location, stderr).toContain(`@mon/maybe/${file}`);
  const text = read(decodeURIComponent(location)).split("\n")[Number(line) - 1];
  expect(text).toMatch(/^ +.{0,130}refuse\(/);
});

const source = `
  import { Result } from "@mon/result";
  import { Transactional } from "@mon/transactional";
  Result.validate([Result.ok(1)]).mapError(String);
  Transactional.of(() => 1).withManager;
`;
const file = path.join(writeFiles(folder, { "main.ts": source }), "main.ts");
const editor = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
  getCompilationSettings: () => ({ strict: true, module: ts.ModuleKind.NodeNext, lib: ["lib.es2022.d.ts"], types: [] }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [file],
  getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(read(name)),
  getScriptVersion: () => "1",
});

it.each([
  ["validate", "@mon/result"],
  ["mapError", "@mon/core"],
  ["withManager", "@mon/transactional"],
])("go-to-definition on %s leads to its declaration in %s, under its doc comment", (name, owner) => {
  const places = (editor.getDefinitionAtPosition(file, source.indexOf(name)) ?? []).map(({ fileName, textSpan }) => {
    const lines = read(fileName).split("\n");
    const index = read(fileName).slice(0, textSpan.start).split("\n").length - 1;
    return { fileName, above: lines[index - 1], line: lines[index] };
  });

  expect(places).toContainEqual({
    fileName: expect.stringContaining(`${owner}/dist/`),
    above: expect.stringMatching(/\*\/$/),
    line: expect.stringContaining(name),
  });
});
