import { defineConfig } from "vitest/config";

// A limit for hangs only: no test measures time.
const limits = { testTimeout: 900_000, hookTimeout: 900_000 };
const guard = "e2e/release/guard/*.test.ts";

export default defineConfig({
  test: {
    // The files wait for other programs, so a core need not be kept free.
    maxWorkers: "100%",
    // A project is set up only if one of its files is chosen.
    projects: [
      { test: { ...limits, name: "guard", include: [guard], globalSetup: ["e2e/release/guard/setup.ts"] } },
      {
        test: {
          ...limits,
          name: "rehearsal",
          include: ["e2e/release/*/*.test.ts"],
          exclude: [guard],
          globalSetup: ["e2e/release/scratch/setup.ts"],
        },
      },
    ],
  },
});
