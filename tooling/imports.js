import fs from "node:fs";
import path from "node:path";
import ts from "typescript";

/**
 * Gives a path from `root`, with forward slashes on every system.
 *
 * @type {(root: string, file: string) => string}
 */
export const shownFrom = (root, file) => path.relative(root, file).replaceAll(path.sep, "/");

/**
 * Lists the JavaScript and TypeScript under a folder, but for what is installed, built or hidden.
 *
 * @param {string} folder
 * @returns {Generator<string>}
 */
export function* codeFilesIn(folder) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory() && !/^(node_modules$|dist$|\.)/.test(entry.name)) yield* codeFilesIn(file);
    else if (entry.isFile() && /\.[cm]?[jt]sx?$/.test(entry.name)) yield file;
  }
}

/**
 * Under `verbatimModuleSyntax`, `import { type A } from "a"` still loads "a". Only `import type` is erased.
 *
 * @param {ts.Node} node
 * @returns {{ literal?: ts.Node | undefined, erased?: boolean | undefined }}
 */
function importAt(node) {
  if (ts.isImportDeclaration(node)) return { literal: node.moduleSpecifier, erased: node.importClause?.isTypeOnly };
  if (ts.isExportDeclaration(node)) return { literal: node.moduleSpecifier, erased: node.isTypeOnly };
  if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference))
    return { literal: node.moduleReference.expression, erased: node.isTypeOnly };
  if (ts.isImportTypeNode(node) && ts.isLiteralTypeNode(node.argument)) return { literal: node.argument.literal, erased: true };
  if (ts.isJSDocImportTag(node)) return { literal: node.moduleSpecifier, erased: true };
  if (ts.isCallExpression(node) && ["import", "require"].includes(node.expression.getText()))
    return { literal: node.arguments[0] };
  return {};
}

/**
 * Lists what a file imports, in any way. What is `erased` is imported for its types alone.
 *
 * @param {string} file
 */
export function importsOf(file) {
  /** @type {{ specifier: string, erased: boolean }[]} */
  const imports = [];
  /** @param {ts.Node} node */
  const visit = (node) => {
    const { literal, erased = false } = importAt(node);
    if (literal && ts.isStringLiteralLike(literal)) imports.push({ specifier: literal.text, erased });
    // Unlike `forEachChild`, this also gives the doc comments, where JavaScript imports its types.
    node.getChildren().forEach(visit);
  };
  visit(ts.createSourceFile(file, fs.readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true));
  return imports;
}
