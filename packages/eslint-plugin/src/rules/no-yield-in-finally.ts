import type { TSESTree } from "@typescript-eslint/types";
import { roleOf } from "../callbacks.js";
import { findValues, has, isRecipe } from "../kinds.js";
import { defineRule, type File } from "../rule.js";
import { enclosingFunctionOf, isFunction } from "../syntax.js";

const messages = {
  skipped: "An abort can close the generator at this `yield*`, and skip the clean-up. Use `AsyncTry.using` or `.finally`.",
};

function isInFinally(node: TSESTree.Node): boolean {
  const { parent } = node;
  if (!parent || isFunction(parent)) return false;
  return (parent.type === "TryStatement" && parent.finalizer === node) || isInFinally(parent);
}

function runsRecipe(file: File, operand: TSESTree.Node): boolean {
  const type = file.typeOf(operand);
  // Only a recipe's generator can yield a recipe, wherever it is declared.
  if (findValues(file.checker, type).some(({ kind, listed }) => isRecipe(kind) && !listed)) return true;

  // Another async generator may yield recipes in its turn.
  const generator = enclosingFunctionOf(operand);
  const owner = generator && roleOf(file, generator)?.owner;
  const isInRecipe = owner === "AsyncTry" || owner === "Transactional" || owner === "Locker";
  return isInRecipe && has(type, ["next", "throw"]) && type.getSymbol()?.name !== "Generator";
}

/** Reports clean-up that a recipe's generator yields in a `finally` block. */
export const noYieldInFinally = /* @__PURE__ */ defineRule({
  name: "no-yield-in-finally",
  description: "Disallow yielding a recipe in a `finally` block, where an abort can skip it",
  messages,
  listen: (file, report) => ({
    YieldExpression(node: TSESTree.YieldExpression) {
      if (node.argument && isInFinally(node) && runsRecipe(file, node.argument)) report({ node, messageId: "skipped" });
    },
  }),
});
