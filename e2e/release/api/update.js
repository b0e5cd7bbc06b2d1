import fs from "node:fs";
import { packages } from "../../support/packages.js";
import { describeApi, snapshotOf } from "./api.js";

for (const { shortName, folder } of packages) fs.writeFileSync(snapshotOf(shortName), describeApi(folder));
