// A package that was never built, as when pnpm installs it from git, would be packed with no code.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";

if (!existsSync("dist")) {
  // In a git install, the root's programs are not on the PATH.
  const turbo = createRequire(import.meta.url).resolve("turbo/bin/turbo");
  // Standard output is left to the packer, whose report scripts read.
  execFileSync(process.execPath, [turbo, "run", "build", "--output-logs", "errors-only"], {
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
    stdio: ["ignore", process.stderr, process.stderr],
  });
}
