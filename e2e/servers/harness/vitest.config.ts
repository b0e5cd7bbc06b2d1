import { defineConfig } from "vitest/config";
import base from "../../../tooling/vitest.config.js";

export default defineConfig({
  test: {
    ...base.test,
    include: ["e2e/servers/**/*.test.ts"],
    typecheck: { enabled: false },
    // The files share the servers, and some kill or count every connection.
    fileParallelism: false,
  },
});
