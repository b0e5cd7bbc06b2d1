import type { TSESTree } from "@typescript-eslint/types";
import { isHandled } from "../handled.js";
import { findValues, isRecipe, settledVariantsOf } from "../kinds.js";
import { defineRule, type File } from "../rule.js";
import { firstParameterOf, isFunction, methodCallOf, unwrap } from "../syntax.js";

const messages = {
  result:
    "This callback ignores its Result, so it runs after an error too, and the error goes unseen. " +
    "Take the Result and test `ok`, or call its `match`.",
  recipe: "This callback ignores the {{what}} that it is given, which is then never executed. Take it and execute it.",
};

function ignoresArgument(file: File, callback: TSESTree.Node): boolean {
  if (!isFunction(callback)) {
    const signatures = file.typeOf(callback).getNonNullableType().getCallSignatures();
    return signatures.length > 0 && signatures.every(({ parameters }) => parameters.length === 0);
  }
  const parameter = firstParameterOf(callback);
  if (!parameter) return true;
  if (parameter.type !== "Identifier" || parameter.name.startsWith("_")) return false;
  return file.variableOf(parameter, parameter.name)?.reads.length === 0;
}

/** Reports a `then` whose callback does not look at the Result that it is given. */
export const noUncheckedThen = /* @__PURE__ */ defineRule({
  name: "no-unchecked-then",
  description: "Require that a `then` callback reads the Result that it is given",
  messages,
  listen: (file, report) => ({
    CallExpression(node: TSESTree.CallExpression) {
      const call = methodCallOf(node);
      const [callback] = node.arguments;
      if (call?.name !== "then" || !callback || !ignoresArgument(file, unwrap(callback))) return;

      const { checker } = file;
      const values = settledVariantsOf(checker, file.typeOf(call.receiver)).flatMap((type) => findValues(checker, type));
      const recipe = values.find(({ kind }) => isRecipe(kind));
      if (recipe) report({ node: callback, messageId: "recipe", data: { what: recipe.kind } });
      else if (values.some(({ canFail }) => canFail) && !isHandled(file, call.receiver))
        report({ node: callback, messageId: "result" });
    },
  }),
});
