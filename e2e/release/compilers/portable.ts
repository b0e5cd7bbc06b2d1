import path from "node:path";
import { expect } from "vitest";
import { type Project, tsc, tsconfigOf } from "../scratch/compile.js";
import { filesIn, fixtures, lend, read, writeFiles } from "../scratch/files.js";
import { entryPoints } from "../../support/packages.js";

const drivers = [
  "@electric-sql/pglite",
  "@types/better-sqlite3",
  "@types/node",
  "@types/pg",
  "ioredis",
  "knex",
  "mysql2",
  "postgres",
  "redis",
];

/** Checks that an application can export inferred values from every entry point, with `declaration: true`. */
export async function expectPortableDeclarations(app: string, { compiler, resolution }: Project, prefix = "@mon/") {
  const folder = path.join(app, `declarations-${compiler}-${resolution}`);
  const types = resolution === "bundler" ? ["module"] : ["module", "commonjs"];
  const everything = entryPoints.map(
    (specifier, index) => `export * as entry${index} from "${specifier.replace("@mon/", prefix)}";`,
  );
  const groups = [
    { sources: { "everything.ts": everything.join("\n") }, options: { skipLibCheck: false } },
    { sources: fixtures("compilers/fixtures/bare", prefix), options: { skipLibCheck: true } },
    // The drivers' own declarations need Node types, and not all of them pass a library check.
    {
      sources: fixtures("compilers/fixtures/adapters", prefix),
      options: { skipLibCheck: true, types: ["node"], esModuleInterop: true },
    },
  ];

  // Each file is a program of its own. In one program the compiler would borrow names from packages that a user may not have.
  const projects = groups.flatMap(({ sources, options }) =>
    Object.entries(sources).map(([name, text]) => {
      const include = types.map((type) => `${type}/${name}`);
      const project = name.replace(/ts$/, "json");
      for (const type of types) writeFiles(path.join(folder, type), { "package.json": { type }, [name]: text });
      writeFiles(folder, { [project]: tsconfigOf({ resolution, include, options: { ...options, rootDir: "." } }) });
      return project;
    }),
  );
  lend(folder, drivers);
  expect(await tsc(folder, compiler, `--build ${projects.join(" ")}`)).toBe("");

  const declarations = filesIn(path.join(folder, "out")).filter((name) => name.endsWith(".d.ts"));
  expect(declarations).toHaveLength(projects.length * types.length);
  expect(declarations.filter((name) => /[:?] any\b|@mon\/core|node_modules/.test(read(folder, "out", name)))).toEqual([]);
}
