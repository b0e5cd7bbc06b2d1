import mon, { configs } from "@mon/eslint-plugin";
import type { ESLint, Linter } from "eslint";
import { expectTypeOf, it } from "vitest";

it("fits ESLint's own types", () => {
  expectTypeOf(mon.configs.recommended).toEqualTypeOf<Linter.Config>();
  expectTypeOf(configs).toEqualTypeOf<{ recommended: Linter.Config }>();
  expectTypeOf(mon).toExtend<ESLint.Plugin>();
});
