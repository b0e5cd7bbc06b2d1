import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import ts from "typescript";
import { root } from "./markdown.js";
import { compile } from "./program.js";

/** What a user can import: `@mon/core`, `@mon/core/async` and so on. */
export function entryPoints(): string[] {
  return readdirSync(path.join(root, "packages")).flatMap((folder) => {
    const manifest = readFileSync(path.join(root, "packages", folder, "package.json"), "utf8");
    const { name, exports } = JSON.parse(manifest) as { name: string; exports: object };
    return Object.keys(exports)
      .filter((subpath) => subpath !== "./package.json")
      .map((subpath) => path.posix.join(name, subpath));
  });
}

/** Lists, for the source of each module, its exports that would show no text on hover. */
export function undocumented(modules: string[]): string[][] {
  const { program, sources } = compile(modules);
  const checker = program.getTypeChecker();
  const targetOf = (symbol: ts.Symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);

  return sources.map((source) => {
    const module = checker.getSymbolAtLocation(source);
    const exported = module ? checker.getExportsOfModule(module) : [];
    if (exported.length === 0) throw new Error(`Found no export in: ${source.text}`);
    return exported.filter((symbol) => targetOf(symbol).getDocumentationComment(checker).length === 0).map(({ name }) => name);
  });
}
