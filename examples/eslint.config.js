import { defineConfig } from "eslint/config";
import base from "../eslint.config.js";
// Each example has the plugin as a dev dependency, so it is built before they are linted.
import mon from "../packages/eslint-plugin/dist/index.js";

export default defineConfig(base, {
  files: ["*/src/**/*.ts"],
  ignores: ["**/*.test.ts"],
  extends: [mon.configs.recommended],
  languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
});
