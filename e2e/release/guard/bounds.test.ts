import path from "node:path";
import { expect, inject, it } from "vitest";
import { libraries, type Package, packagesIn } from "../../support/packages.js";
import { newApp, read } from "../scratch/files.js";
import { attempt } from "../scratch/shell.js";
import { firstRelease } from "./first-release.js";
import { copyPackages } from "./installations.js";

const isCore = ({ shortName }: Package) => shortName === "core";
const firstCore = packagesIn(firstRelease()).filter(isCore);
const others = libraries.filter((library) => !isCore(library));
const app = newApp(path.join(path.dirname(inject("installations").first), "old-core"));
copyPackages(app, [...firstCore, ...others]);

// No range can be raised until core has its next version.
const [firstVersion, version] = [firstCore, libraries].map((packages) => packages.find(isCore)?.version);
const isRaised = (range: string) => range !== `^${firstVersion}` || range === `^${version}`;

it.each(others)("$name loads on the first release's core, or asks for a later one", async ({ folder, entryPoints }) => {
  const imports = entryPoints.map((specifier) => `import "${specifier}";`).join("");
  const { passed, stderr } = await attempt(app, `node --input-type=module -e '${imports}'`);
  const { peerDependencies } = JSON.parse(read(folder, "package.json"));

  expect(passed || isRaised(peerDependencies["@mon/core"]), `Raise its range as docs/releasing.md says.\n${stderr}`).toBe(true);
});
