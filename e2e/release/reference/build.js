// Builds the API reference in docs/api. It reads the built declarations, so it shows what a user's editor shows.
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import {
  Application,
  Converter,
  DeclarationReflection,
  MinimalSourceFile,
  normalizePath,
  ReflectionKind,
  TSConfigReader,
} from "typedoc";
// @ts-expect-error: it comes with no types
import { load as addMissingExports } from "typedoc-plugin-missing-exports";

const root = path.resolve(import.meta.dirname, "../../..");
const out = path.join(root, "docs/api");

// A name that several packages export is documented under the first. Users know core's names from these.
const first = ["maybe", "result", "try", "transactional"];
const folders = new Set([...first, ...readdirSync(path.join(root, "packages")).filter((name) => name !== "core"), "core"]);

const entries = [...folders].flatMap((name) => {
  const folder = path.join(root, "packages", name);
  const manifest = JSON.parse(readFileSync(path.join(folder, "package.json"), "utf8"));
  return Object.entries(manifest.exports)
    .filter(([subpath]) => subpath !== "./package.json")
    .map(([subpath, target]) => ({
      name: path.posix.join(manifest.name, subpath),
      file: path.join(folder, target.import.types),
      readme: subpath === "." ? path.join(folder, "README.md") : undefined,
    }));
});

const app = await Application.bootstrapWithPlugins(
  {
    name: "mon",
    entryPoints: entries.map(({ file }) => file.replaceAll(path.sep, "/")),
    tsconfig: path.join(import.meta.dirname, "tsconfig.json"),
    readme: "none",
    sortEntryPoints: false,
    disableSources: true,
    // The packages' own builds have checked these declarations.
    skipErrorChecking: true,
    // Some types have no exported name, such as the one that holds `Tree.leaf`. Each gets a page all the same.
    plugin: [addMissingExports],
    excludeExternals: true,
    highlightLanguages: ["ts", "js", "jsonl", "sh", "sql"],
    navigation: { includeFolders: false, excludeReferences: true },
  },
  [new TSConfigReader()],
);

app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, module) => {
  if (!module.kindOf(ReflectionKind.Module) || !module.parent?.isProject()) return;
  const fileName = context.getSymbolFromReflection(module)?.declarations?.[0]?.getSourceFile().fileName;
  const entry = entries.find(({ file }) => fileName && file === path.normalize(fileName));
  if (!entry) throw new Error(`${module.name} is not an entry point`);
  const { name, readme } = entry;
  module.name = name;
  if (!readme) return;
  const manual = new MinimalSourceFile(readFileSync(readme, "utf8").replace(/^# .*/, ""), normalizePath(readme));
  module.readme = app.converter.parseRawComment(manual, context.project.files).content;
});

// `Result.of` is declared as `typeof of`. An editor shows the comment of that function, which TypeDoc would leave out.
app.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, property) => {
  const symbol = property.kindOf(ReflectionKind.Property) && !property.comment && context.getSymbolFromReflection(property);
  const declaration = symbol && context.checker.getTypeOfSymbol(symbol).getCallSignatures()[0]?.declaration;
  const comment = declaration && context.getSignatureComment(declaration);
  if (comment) property.comment = comment;
});

// A package's `Result` is an alias of core's, which it exports as `CoreResult`. Users write only the first name.
app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
  for (const type of project.getReflectionsByKind(ReflectionKind.TypeAlias).filter(({ name }) => name.startsWith("Core"))) {
    const name = type.name.slice("Core".length);
    const siblings = type.parent?.isContainer() ? type.parent.children : undefined;
    const alias = siblings?.find((child) => child.name === name && child.kindOf(ReflectionKind.TypeAlias));
    if (!alias || !(type instanceof DeclarationReflection)) throw new Error(`${type.name} has no alias named ${name}`);
    for (const parameter of [...(alias.typeParameters ?? [])]) project.removeReflection(parameter);
    project.mergeReflections(alias, type);
    type.name = name;
  }
  // The bundler of the declarations tells equal names apart as `decorate$1`.
  for (const reflection of Object.values(project.reflections)) reflection.name = reflection.name.replace(/\$\d+$/, "");
});

const project = await app.convert();
if (project) {
  app.validate(project);
  await app.generateDocs(project, out);
}
if (!project || app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1;
