import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["e2e/release/*/*.test.ts"],
    globalSetup: ["e2e/release/scratch/setup.ts"],
    // The files wait for other programs, so a core need not be kept free.
    maxWorkers: "100%",
    // A limit for hangs only: no test measures time.
    testTimeout: 900_000,
    hookTimeout: 900_000,
  },
});
