import type { Linter } from "eslint";
import manifest from "../package.json" with { type: "json" };
import { mustUse } from "./rules/must-use.js";
import { noErrorAsValue } from "./rules/no-error-as-value.js";
import { noIgnoredReturn } from "./rules/no-ignored-return.js";
import { noKeptClient } from "./rules/no-kept-client.js";
import { noNestedResult } from "./rules/no-nested-result.js";
import { noResultAsCondition } from "./rules/no-result-as-condition.js";
import { noUncheckedThen } from "./rules/no-unchecked-then.js";
import { noYieldInFinally } from "./rules/no-yield-in-finally.js";

/** The plugin's name and version, which ESLint's cache reads. */
export const meta: { name: string; version: string } = /* @__PURE__ */ (() => ({
  name: manifest.name,
  version: manifest.version,
}))();

/** The rules, by name. They need type information. */
export const rules = {
  "must-use": mustUse,
  "no-error-as-value": noErrorAsValue,
  "no-ignored-return": noIgnoredReturn,
  "no-kept-client": noKeptClient,
  "no-nested-result": noNestedResult,
  "no-result-as-condition": noResultAsCondition,
  "no-unchecked-then": noUncheckedThen,
  "no-yield-in-finally": noYieldInFinally,
};

/**
 * The flat configs. `recommended` makes every rule an error in TypeScript files, and leaves the parser to you.
 *
 * @example
 * export default defineConfig(tseslint.configs.recommendedTypeChecked, mon.configs.recommended);
 */
export const configs: { recommended: Linter.Config } = {
  recommended: {
    name: "@mon/recommended",
    files: ["**/*.ts", "**/*.tsx", "**/*.mts", "**/*.cts"],
    plugins: {
      // The plugin and its config refer to each other, as ESLint refuses two objects under one name.
      get "@mon"() {
        return plugin;
      },
    },
    rules: {
      "@mon/must-use": "error",
      "@mon/no-error-as-value": "error",
      "@mon/no-ignored-return": "error",
      "@mon/no-kept-client": "error",
      "@mon/no-nested-result": "error",
      "@mon/no-result-as-condition": "error",
      "@mon/no-unchecked-then": "error",
      "@mon/no-yield-in-finally": "error",
    },
  },
};

/**
 * The plugin, for a config that picks its own files or severity.
 *
 * @example
 * export default [{ files: ["src/**"], plugins: { "@mon": mon }, rules: { "@mon/must-use": "warn" } }];
 */
export const plugin = { meta, rules, configs };
