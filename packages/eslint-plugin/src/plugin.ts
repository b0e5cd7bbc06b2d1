import type { Linter, Rule } from "eslint";
import manifest from "../package.json" with { type: "json" };
import { mustUse } from "./must-use.js";

/** The plugin's name and version, which ESLint's cache reads. */
export const meta: { name: string; version: string } = /* @__PURE__ */ (() => ({
  name: manifest.name,
  version: manifest.version,
}))();

/** The rules, by name. They need type information. */
export const rules: { "must-use": Rule.RuleModule } = { "must-use": mustUse };

/**
 * The flat configs. `recommended` makes `@mon/must-use` an error in TypeScript files, and leaves the parser to you.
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
    rules: { "@mon/must-use": "error" },
  },
};

/**
 * The plugin, for a config that picks its own files or severity.
 *
 * @example
 * export default [{ files: ["src/**"], plugins: { "@mon": mon }, rules: { "@mon/must-use": "warn" } }];
 */
export const plugin = { meta, rules, configs };
