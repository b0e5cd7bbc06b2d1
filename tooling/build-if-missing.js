// Each package's `prepack`: one that was never built, as when pnpm installs it from git, would be packed with no code.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("dist")) {
  // Standard output is left to the packer, whose report scripts read.
  execSync("turbo run build --output-logs errors-only", {
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
    stdio: ["ignore", process.stderr, process.stderr],
  });
}
