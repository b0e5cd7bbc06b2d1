import path from "node:path";
import ts from "typescript";

const chains = 200;
const budget = 0.5;

const vocabularies = {
  mon: { from: "@mon/result", error: "error", map: "mapValue", flatMap: "flatMap" },
  neverthrow: { from: "neverthrow", error: "err", map: "map", flatMap: "andThen" },
};

// Every step has types of its own, as in an application. Otherwise the compiler would answer from its cache.
/** @param {typeof vocabularies.mon} vocabulary */
function sourceFor({ from, error, map, flatMap }) {
  /** @param {number} id */
  const chain = (id) => {
    const pairs = [0, 1, 2, 3, 4].map(
      (step) => `
        .${map}((value) => ({ count: value.count + 1, step${id}_${step}: true }))
        .${flatMap}((value) => (value.count > 0 ? ok(value) : ${error}("failure${id}_${step}" as const)))`,
    );
    return `export const chain${id} = ok({ count: ${id} })${pairs.join("")};`;
  };
  return [`import { ${error}, ok } from "${from}";`, ...Array.from({ length: chains }, (_, id) => chain(id))].join("\n");
}

/** @param {string} source */
function instantiationsOf(source) {
  const file = path.join(import.meta.dirname, "chains.ts");
  const options = {
    strict: true,
    noEmit: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2022.d.ts"],
  };
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (path.resolve(name) === file ? source : ts.sys.readFile(name));
  const program = ts.createProgram([file], options, host);
  const [problem] = program.getSemanticDiagnostics(program.getSourceFile(file));
  if (problem) throw new Error(`The chains do not compile: ${ts.formatDiagnostic(problem, host)}`);
  return program.getInstantiationCount();
}

/** Counts the type instantiations that checking the same chains takes with mon and with neverthrow. */
export function measureInstantiations() {
  const mon = instantiationsOf(sourceFor(vocabularies.mon));
  const neverthrow = instantiationsOf(sourceFor(vocabularies.neverthrow));
  return { chains, mon, neverthrow, budget, met: mon <= neverthrow * budget };
}
