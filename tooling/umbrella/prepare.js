// npm builds a git dependency with `prepare` alone, and runs it twice. pnpm runs it on every install of the workspace, which has no
// use for the umbrella, and builds a git dependency with `prepack`.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/.pnpm") && !existsSync("dist")) execSync("npm run prepack", { stdio: "inherit" });
