import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import mon from "@mon/eslint-plugin";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { compile } from "./docs/program.js";
import { lint } from "./lint/lint.js";

// Each rule has a file of cases, which all the rules read. A line that must be reported ends in `// messageId`, and then in
// `=> text` if that is suggested. No other line may be reported.
const mark = / \/\/ \w+( => .*)?$/;
const read = (name: string) => readFileSync(new URL(`lint/${name}.txt`, import.meta.url), "utf8");
const rules = Object.keys(mon.rules);

const { program, sources } = compile(rules.map((rule) => read("prelude") + read(rule)));

const errorsIn = (program: ts.Program, source: ts.SourceFile) =>
  [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
    ({ start, length, messageText }) =>
      `${source.text.slice(start, start + length)}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
  );

const sourceOf = (rule: string) => sources[rules.indexOf(rule)];

/** The lines of a rule's cases, marked with what is in fact reported. */
function markReports(rule: string, plugin = mon): string[] {
  const source = sourceOf(rule);
  const lines = source.text.split("\n").map((line) => line.replace(mark, ""));
  for (const { line, ruleId, messageId, message, suggestions = [] } of lint(program, source, plugin)) {
    const name = `${ruleId}/${messageId ?? message}`.replace("@mon/", "").replace(`${rule}/`, "");
    lines[line - 1] += ` // ${[name, ...suggestions.map(({ fix }) => fix.text)].join(" => ")}`;
  }
  return lines;
}

describe.each(rules)("%s", (rule) => {
  it("has cases that the compiler lets through", () => expect(errorsIn(program, sourceOf(rule))).toEqual([]));

  it("reports the wrong ones, and no others", () => expect(markReports(rule)).toEqual(sourceOf(rule).text.split("\n")));
});

it("suggests code that compiles, and that is not reported in its turn", () => {
  const reports = sources.map((source) => lint(program, source));
  const mended = compile(
    sources.map(({ text }, index) =>
      reports[index]
        .flatMap(({ suggestions = [] }) => suggestions)
        .reduceRight((code, { fix }) => code.slice(0, fix.range[0]) + fix.text + code.slice(fix.range[1]), text),
    ),
    program,
  );

  for (const [index, source] of mended.sources.entries()) {
    expect(errorsIn(mended.program, source)).toEqual([]);
    expect(lint(mended.program, source).map(({ line }) => line)).toEqual(
      reports[index].filter(({ suggestions }) => !suggestions).map(({ line }) => line),
    );
  }
});

it.each([
  ["must-use", 'decrement("a");', /^This Transactional is never executed.*`withManager\(manager\).execute\(\)`(?!.*void)/],
  ["no-result-as-condition", 'if (!mayEdit("a"))', /always truthy. Await it, and test `.orElse\(false\)`/],
  ["no-ignored-return", "log(step.peek(() => users.map(decrement)", /does not run each Transactional.*`yield\*` for each/],
  ["no-nested-result", "log(step.flatMap(() => AsyncTry.of", /counts as a success. Use `from`/],
  ["no-error-as-value", "log(Transactional.of(() => new", /the transaction commits. Return `Result.error\(error\)`/],
])("says what to write: %s", (rule, start, advice) => {
  const source = sourceOf(rule);
  const line = source.text.split("\n").findIndex((text) => text.startsWith(start)) + 1;

  expect(lint(program, source).find((report) => report.line === line)?.message).toMatch(advice);
});

it("works when it is loaded with require", () => {
  expect(markReports("must-use", createRequire(import.meta.url)("@mon/eslint-plugin"))).toEqual(markReports("must-use"));
});
