import fs from "node:fs";
import path from "node:path";

// The servers' programs are often left off the PATH. Debian has a folder for each version of PostgreSQL; the newest comes first.
function usualFolders() {
  const versions = fs.existsSync("/usr/lib/postgresql") ? fs.readdirSync("/usr/lib/postgresql") : [];
  return [
    ...versions.sort((a, b) => Number(b) - Number(a)).map((version) => `/usr/lib/postgresql/${version}/bin`),
    "/usr/sbin",
    "/usr/libexec",
  ];
}

/**
 * Gives the path of an installed program, or `undefined`.
 *
 * @param {string} name
 */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? "").split(path.delimiter).filter(Boolean), ...usualFolders()];
  return folders.map((folder) => path.resolve(folder, name)).find((file) => fs.existsSync(file));
}
