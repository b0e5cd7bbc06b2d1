import { defaultExclude, defineConfig } from "vitest/config";
import base from "../../tooling/vitest.config.js";

const forNode24 = "e2e/servers/**/*.node24.test.ts";

export default defineConfig(({ mode }) => ({
  test: {
    ...base.test,
    ...(mode === "node24"
      ? { include: [forNode24] }
      : { include: ["e2e/servers/**/*.test.ts"], exclude: [...defaultExclude, forNode24] }),
    typecheck: { enabled: false },
    // The files share the servers, and some kill or count every connection.
    fileParallelism: false,
  },
}));
