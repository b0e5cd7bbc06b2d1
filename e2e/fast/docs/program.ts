import path from "node:path";
import ts from "typescript";
import { root } from "./markdown.js";

/**
 * Compiles modules that exist only in memory. They sit in e2e, so they import what it can: the built packages and the drivers.
 * What an `earlier` program has read from disk is not read again.
 */
export function compile(modules: string[], earlier?: ts.Program): { program: ts.Program; sources: ts.SourceFile[] } {
  const base = ts.readConfigFile(path.join(root, "tsconfig.base.json"), ts.sys.readFile).config as { compilerOptions: object };
  const options: ts.CompilerOptions = {
    ...ts.convertCompilerOptionsFromJson(base.compilerOptions, root).options,
    types: ["node"],
    typeRoots: [path.join(root, "node_modules/@types")],
  };
  const names = modules.map((_, index) => path.join(root, "e2e", `example-${index}.ts`));
  const host = ts.createCompilerHost(options);
  const { readFile, getSourceFile } = host;
  host.readFile = (name) => modules[names.indexOf(path.normalize(name))] ?? readFile(name);
  host.getSourceFile = (name, ...rest) =>
    (names.includes(path.normalize(name)) ? undefined : earlier?.getSourceFile(name)) ?? getSourceFile(name, ...rest);

  const program = ts.createProgram(names, options, host);
  // The host has just supplied each of these.
  return { program, sources: names.map((name) => program.getSourceFile(name) as ts.SourceFile) };
}
