import fs from "node:fs";
import path from "node:path";

/** The root of this repository. */
export const checkout = path.resolve(import.meta.dirname, "../..");

/** @typedef {ReturnType<typeof packagesIn>[number]} Package */

/**
 * Lists the published packages of a checkout. `entryPoints` are the specifiers that their users import.
 *
 * @param {string} root
 */
export function packagesIn(root) {
  return fs
    .readdirSync(path.join(root, "packages"))
    .map((shortName) => ({ shortName, folder: path.join(root, "packages", shortName) }))
    .filter(({ folder }) => fs.existsSync(path.join(folder, "package.json")))
    .map(({ shortName, folder }) => {
      /** @type {{ name: string, version: string, exports: object }} */
      const { name, version, exports } = JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8"));
      const entryPoints = Object.keys(exports)
        .filter((subpath) => subpath !== "./package.json")
        .map((subpath) => name + subpath.slice(1));
      return { name, shortName, folder, version, entryPoints, tarball: `mon-${shortName}-${version}.tgz` };
    });
}

/** Every published package of this repository. */
export const packages = packagesIn(checkout);

/** The packages that an application loads. */
export const libraries = packages.filter(({ shortName }) => shortName !== "eslint-plugin");

/** What an application imports: the libraries' entry points, but for core's. */
export const entryPoints = libraries.filter(({ shortName }) => shortName !== "core").flatMap(({ entryPoints }) => entryPoints);
