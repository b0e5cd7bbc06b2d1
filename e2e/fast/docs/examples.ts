import { once } from "node:events";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import ts from "typescript";
import { lint } from "../lint/lint.js";
import { type Example, root } from "./markdown.js";
import { compile } from "./program.js";

/** A `// => expected` comment, with the statement that it follows, if it follows one. */
interface Claim {
  line: number;
  expected: string;
  statement: ts.ExpressionStatement | undefined;
}

// The umbrella package is built only when it is packed, and holds the same entry points.
const withPackageNames = (code: string) => code.replace(/(\b(?:from|import)\s*\(?["'])mon\//g, "$1@mon/");

const lineOf = (example: Example, source: ts.SourceFile, position: number) =>
  example.line + 1 + source.getLineAndCharacterOfPosition(position).line;

function claimsIn(example: Example, source: ts.SourceFile): Claim[] {
  const statements: ts.ExpressionStatement[] = [];
  const literals: ts.Node[] = [];
  (function visit(node: ts.Node) {
    if (ts.isExpressionStatement(node)) statements.push(node);
    if (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) literals.push(node);
    node.forEachChild(visit);
  })(source);

  return [...source.text.matchAll(/[ \t]*\/\/\s?=>(.*)/g)]
    .filter(({ index }) => !literals.some((literal) => literal.getStart(source) < index && index < literal.end))
    .map(({ index, 1: expected = "" }) => ({
      line: lineOf(example, source, index),
      expected,
      statement: statements.find(({ end }) => end === index),
    }));
}

/** Gives JavaScript in which each claim is a call to the worker's `checkClaim`. */
function instrument(source: ts.SourceFile, claims: Claim[]): string {
  // Insertions, made from the last to the first, leave the positions of a claim inside another one valid.
  const code = claims
    .flatMap(({ line, expected, statement }): [position: number, text: string][] =>
      statement
        ? [
            [statement.getStart(source), `checkClaim(${line}, (`],
            [statement.expression.end, `), (${expected}\n))`],
          ]
        : [],
    )
    .sort(([left], [right]) => right - left)
    .reduce((text, [position, added]) => text.slice(0, position) + added + text.slice(position), source.text);
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext, verbatimModuleSyntax: true };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}

/** Runs a module in a thread of its own, so that no example sees another's state or leaves a timer behind. */
async function run(example: Example, code: string, lines: number[]): Promise<string[]> {
  const cache = path.join(root, "e2e/node_modules/.cache");
  await mkdir(cache, { recursive: true });
  const folder = await mkdtemp(path.join(cache, "example-"));
  const file = path.join(folder, "example.mjs");
  await writeFile(file, code);

  const problems: string[] = [];
  const unreached = new Set(lines);
  const workerData = pathToFileURL(file).href;
  const worker = new Worker(new URL("worker.js", import.meta.url), { workerData, stdout: true, stderr: true, execArgv: [] });
  worker.on("message", ({ line, difference }: { line: number; difference?: string }) => {
    unreached.delete(line);
    if (difference) problems.push(`${example.file}:${line}: ${difference}`);
  });
  try {
    const [status] = await once(worker, "exit");
    if (status !== 0) problems.push(`${example.file}:${example.line}: the block did not run to its end`);
    else problems.push(...[...unreached].map((line) => `${example.file}:${line}: this line never ran`));
  } catch (thrown) {
    problems.push(`${example.file}:${example.line}: the block threw ${String(thrown)}`);
  } finally {
    await rm(folder, { recursive: true });
  }
  return problems;
}

/** What the lint plugin reports. A claim uses the value of its statement, and a Result at a block's top level is left to the reader. */
function mistakesIn(example: Example, program: ts.Program, source: ts.SourceFile, claims: Claim[]): string[] {
  const linesOf = (nodes: readonly ts.Node[]) =>
    nodes.map((node) => source.getLineAndCharacterOfPosition(node.getStart(source)).line + 1);
  const claimed = linesOf(claims.flatMap(({ statement }) => statement ?? []));
  const topLevel = linesOf(source.statements);
  return lint(program, source)
    .filter(({ ruleId, line }) => !(ruleId === "@mon/must-use" && claimed.includes(line)))
    .filter(({ messageId, line }) => !(messageId === "dropped" && topLevel.includes(line)))
    .map(({ ruleId, line, message }) => `${example.file}:${example.line + line}: ${ruleId}: ${message}`);
}

/**
 * Loads examples into one compiler program, and gives a function that lists what is wrong with one of them, as `file:line: problem`.
 * An example that compiles and has a `// =>` is run.
 */
export function checkerOf(examples: Example[]): (example: Example) => Promise<string[]> {
  const { program, sources } = compile(examples.map(({ code }) => withPackageNames(code)));

  return async (example) => {
    const source = sources[examples.indexOf(example)];
    if (!source) throw new RangeError(`The example at ${example.file}:${example.line} was not loaded`);
    const claims = claimsIn(example, source);
    const problems = [
      ...[...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
        ({ start = 0, messageText }) =>
          `${example.file}:${lineOf(example, source, start)}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`,
      ),
      ...claims
        .filter(({ statement, expected }) => !statement || !expected.trim())
        .map(({ line }) => `${example.file}:${line}: write this as "expression; // => expected"`),
    ];
    if (problems.length === 0) problems.push(...mistakesIn(example, program, source, claims));
    if (problems.length > 0 || claims.length === 0) return problems;
    const lines = claims.map(({ line }) => line);
    return run(example, instrument(source, claims), lines);
  };
}
