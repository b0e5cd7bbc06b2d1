import { toolPath } from "../../support/tools.js";
import { createRequire } from "node:module";
import { writeFiles } from "./files.js";
import { attempt, quoted } from "./shell.js";

export const compilers = {
  "5.4": toolPath("tsc-5.4"),
  workspace: createRequire(import.meta.url).resolve("typescript/bin/tsc"),
  newest: toolPath("tsc-newest"),
};

export const resolutions = {
  nodenext: { module: "nodenext", moduleResolution: "nodenext" },
  bundler: { module: "esnext", moduleResolution: "bundler" },
};

export interface Project {
  readonly compiler?: keyof typeof compilers | undefined;
  readonly resolution?: keyof typeof resolutions | undefined;
  readonly include?: string[];
  readonly options?: object;
}

/** Makes a tsconfig that emits into `out`. By default it checks libraries, and has no DOM or Node types. */
export function tsconfigOf({ resolution = "nodenext", include, options }: Project) {
  const compilerOptions = {
    strict: true,
    target: "es2022",
    lib: ["es2022"],
    types: [],
    skipLibCheck: false,
    skipDefaultLibCheck: true,
    declaration: true,
    outDir: "out",
    ...resolutions[resolution],
    ...options,
  };
  return { compilerOptions, include };
}

/** Runs a compiler, and gives its complaints. */
export async function tsc(folder: string, compiler: Project["compiler"] = "workspace", args = "") {
  const { passed, stdout, stderr } = await attempt(folder, `node ${quoted(compilers[compiler])} ${args} --pretty false`);
  return passed ? "" : stdout + stderr || "The compiler failed without a word";
}

/** Compiles a folder, and gives the compiler's complaints. */
export const compile = (folder: string, project: Project) =>
  tsc(writeFiles(folder, { "tsconfig.json": tsconfigOf(project) }), project.compiler);
