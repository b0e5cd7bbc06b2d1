// Packs the built packages. Usage: node pack-all.js [folder, by default tarballs]
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const folder = path.resolve(process.argv[2] ?? "tarballs");
const tarballs = () => fs.readdirSync(folder).filter((name) => /^mon-.+\.tgz$/.test(name));

fs.mkdirSync(folder, { recursive: true });
// With one version of each left, `mon-core-*.tgz` names one file.
for (const name of tarballs()) fs.rmSync(path.join(folder, name));
execSync(`pnpm --filter "./packages/*" pack --pack-destination "${folder}"`, { encoding: "utf8" });
for (const name of tarballs()) console.log(path.join(folder, name));
