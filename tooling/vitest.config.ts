import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    root: process.cwd(),
    // `fast` is the part of e2e that `pnpm test` runs.
    include: ["{src,fast}/**/*.test.ts"],
    setupFiles: [fileURLToPath(new URL("testing/seed.ts", import.meta.url))],
    typecheck: { enabled: true, include: ["{src,fast}/**/*.test-d.ts"] },
    execArgv: ["--expose-gc"],
    // A limit for hangs only: no test measures time.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
