import fs from "node:fs";
import path from "node:path";
import { checkout } from "../../support/packages.js";

/** Writes files into a folder, which it makes and returns. What is not text is written as JSON. */
export function writeFiles(folder: string, files: Record<string, string | object>): string {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return folder;
}

export const read = (...segments: string[]) => fs.readFileSync(path.join(...segments), "utf8");

/** Lists the files under a folder, by their paths from it. */
export const filesIn = (folder: string) =>
  fs.readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => fs.statSync(path.join(folder, name)).isFile());

/** Tells a test, or a helper of one, from what is shipped. The entry point `testing` and the page of that name are shipped. */
export const isTestFile = (file: string) => /\.test|fixtures|src\/(.+\/)?testing\//.test(file);

/** Reads a folder under e2e/release, for `writeFiles`. With `prefix` "mon/", its code imports the umbrella. */
export function fixtures(name: string, prefix = "@mon/"): Record<string, string> {
  const folder = path.join(checkout, "e2e/release", name);
  return Object.fromEntries(filesIn(folder).map((file) => [file, read(folder, file).replaceAll('"@mon/', `"${prefix}`)]));
}

/** Makes an empty application. */
export const newApp = (folder: string, manifest?: object) =>
  writeFiles(folder, { "package.json": { name: path.basename(folder), private: true, type: "module", ...manifest } });

/** Lends an application a package that is installed elsewhere, which is quicker than installing it. */
export function lendFolder(app: string, name: string, source: string): void {
  const link = path.join(app, "node_modules", name);
  fs.mkdirSync(path.dirname(link), { recursive: true });
  if (!fs.existsSync(link)) fs.symlinkSync(fs.realpathSync(source), link);
}

/** Lends an application some of the workspace's third-party packages. */
export function lend(app: string, names: string[]): void {
  for (const name of names) {
    const source = ["e2e", "."].map((owner) => path.join(checkout, owner, "node_modules", name)).find(fs.existsSync);
    if (!source) throw new Error(`lend: neither e2e nor the root depends on ${name}`);
    lendFolder(app, name, source);
  }
}

/** Lists every copy of a package that npm or pnpm has put on disk, as `name@version`. */
export function installedIn(app: string): string[] {
  const copies: string[] = [];
  const visit = (folder: string) => {
    const isPackage = /node_modules\/(@[^/]+\/)?[^/.@][^/]*$/.test(folder) && fs.existsSync(path.join(folder, "package.json"));
    if (isPackage) {
      const { name, version } = JSON.parse(read(folder, "package.json"));
      copies.push(`${name}@${version}`);
    }
    // A symbolic link is not a directory here, so each copy is counted once.
    for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory()) visit(path.join(folder, entry.name));
    }
  };
  visit(path.join(app, "node_modules"));
  return copies.sort();
}

/** Gives a command back, having checked that the manual has it word for word. */
export function documented(command: string): string {
  const manual = read(checkout, "docs/installing.md") + read(checkout, "docs/releasing.md");
  if (!manual.split("\n").includes(command)) throw new Error(`No line of docs/installing.md or docs/releasing.md is: ${command}`);
  return command;
}
