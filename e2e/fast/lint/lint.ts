import mon from "@mon/eslint-plugin";
import { Linter } from "eslint";
import type ts from "typescript";
import tseslint from "typescript-eslint";
import { root } from "../docs/markdown.js";

/** Gives what the recommended rules report in one file of a program. */
export function lint(program: ts.Program, source: ts.SourceFile, plugin = mon): Linter.LintMessage[] {
  const typed = { languageOptions: { parser: tseslint.parser, parserOptions: { programs: [program], tsconfigRootDir: root } } };
  return new Linter({ cwd: root }).verify(source.text, [typed, plugin.configs.recommended], source.fileName);
}
