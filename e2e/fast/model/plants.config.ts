import { defineConfig } from "vitest/config";

// The plants quote the engine's built code, and together take over a minute, so they have a command of their own.
export default defineConfig({ test: { include: ["fast/model/plants.check.ts"], testTimeout: 600_000, reporters: "verbose" } });
