import fs from "node:fs";
import path from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true });
/** @type {(a: { name: string }, b: { name: string }) => number} */
const byName = (a, b) => (a.name < b.name ? -1 : Number(a.name > b.name));

/**
 * Where a package's API is kept.
 *
 * @param {string} shortName
 */
export const snapshotOf = (shortName) => path.join(import.meta.dirname, "snapshots", `${shortName}.txt`);

/**
 * Describes a built package: what each entry point exports, then every declaration of its own that those exports reach, whether
 * exported or not. Comments and the bundler's order of declarations are left out, as they are not API.
 *
 * @param {string} folder
 */
export function describeApi(folder) {
  const { name: packageName, exports } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
  const entries = Object.entries(exports)
    .filter(([, target]) => target.import)
    .map(([subpath, target]) => ({ name: packageName + subpath.slice(1), file: path.join(folder, target.import.types) }));
  const program = ts.createProgram(
    entries.map(({ file }) => file),
    { module: ts.ModuleKind.NodeNext, noLib: true, types: [] },
  );
  const checker = program.getTypeChecker();

  /** @param {ts.Symbol} symbol */
  const targetOf = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
  /** @param {ts.Node} node */
  const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);
  /** @param {ts.Node} node */
  const isOwn = (node) => path.resolve(node.getSourceFile().fileName).startsWith(path.join(folder, "dist"));
  /** @param {ts.Symbol} symbol */
  const ownStatementsOf = (symbol) =>
    (symbol.declarations ?? []).map(statementOf).filter((node) => node.parent && ts.isSourceFile(node.parent) && isOwn(node));

  /** @type {Set<ts.Symbol>} */
  const reached = new Set();
  /** @param {ts.Symbol} symbol */
  const reach = (symbol) => {
    if (reached.has(symbol) || ownStatementsOf(symbol).length === 0) return;
    reached.add(symbol);
    ownStatementsOf(symbol).forEach(visit);
  };
  /** @param {ts.Node} node */
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reach(targetOf(symbol));
    ts.forEachChild(node, visit);
  };

  /** @param {ts.Symbol} symbol */
  const describeExport = (symbol) => {
    const target = targetOf(symbol);
    reach(target);
    const isTypeOnly = symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
    const kinds = [target.flags & ts.SymbolFlags.Value && !isTypeOnly && "value", target.flags & ts.SymbolFlags.Type && "type"];
    const origin = !reached.has(target) ? ` = core's ${target.name}` : target.name === symbol.name ? "" : ` = ${target.name}`;
    return `${symbol.name} (${kinds.filter(Boolean).join(", ")})${origin}`;
  };
  const sections = entries.sort(byName).map(({ name, file }) => {
    const source = program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    if (!module) throw new Error(`${file} is missing, or is not a module`);
    const symbols = checker.getExportsOfModule(module);
    return `# Exports of ${name}\n\n${symbols.sort(byName).map(describeExport).join("\n")}`;
  });
  const declarations = [...reached].sort(byName).map((symbol) =>
    ownStatementsOf(symbol)
      .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()))
      .join("\n"),
  );
  return `${[...sections, "# Declarations", ...declarations].join("\n\n")}\n`;
}
