import type { TSESTree } from "@typescript-eslint/types";
import { type Callback, isAdopted, onCallbacks, type Output, outputsOf, roleOf } from "../callbacks.js";
import { type Drop, expectsNothing, findDrops, worstOf } from "../dropped.js";
import { isHandlingFunction } from "../handled.js";
import { findValues, type Found, isRecipe } from "../kinds.js";
import { defineRule, type File } from "../rule.js";
import { isFunction } from "../syntax.js";

const messages = {
  result: "`{{name}}` ignores {{what}} that this callback returns, so an error goes unseen. {{advice}}",
  recipe: "`{{name}}` does not run {{what}} that this callback returns. {{advice}}",
};

function adviceFor({ name, owner, adopts }: Callback, { kind, listed }: Found): string {
  const isStep = ["peek", "onSuccess", "thenWith"].includes(name) && owner !== "Maybe";
  const isUnbound = kind === "Transactional" || kind === "Locker";
  if (!isRecipe(kind)) {
    if (listed && adopts) return "Combine them with `Result.all` or `AsyncResult.all`.";
    const handle = "with `onError`, or discard it with `void`.";
    if (!isStep) return `Handle the error in the callback ${handle}`;
    return `Use \`flatMap\`${listed ? " and `all`" : ""} to pass the error on, handle it ${handle}`;
  }
  if (isStep && owner !== "Result" && owner !== "AsyncResult") {
    if (!listed) return "Use `flatMap`.";
    return `Use \`flatMap\` with ${isUnbound ? "a `gen` that has a `yield*` for each" : "`all` or `each`"}.`;
  }
  if (adopts !== "executables") return "Execute it and use its Result, or make it a step of a recipe with `flatMap`.";
  if (isUnbound) return `Return one recipe that has its ${kind === "Locker" ? "`withLock`" : "`withManager`"}.`;
  return "Combine them with `all`.";
}

function dropsOf(file: File, { node, type, isWrittenOut }: Output): Drop[] {
  if (isWrittenOut) return findDrops(file, node);
  return isHandlingFunction(file, node) ? [] : [{ node, values: findValues(file.checker, type) }];
}

/** Reports a Result or recipe that is returned from a callback whose value is ignored. */
export const noIgnoredReturn = /* @__PURE__ */ defineRule({
  name: "no-ignored-return",
  description: "Disallow returning a Result or a recipe from a callback whose value is ignored",
  messages,
  listen(file, report) {
    const check = (callback: Callback) => {
      // A hook that is declared elsewhere most likely returns the execution, which the decorated function returns too.
      if (callback.owner === "Around" && !isFunction(callback.node)) return;
      for (const { node, values } of outputsOf(file, callback).flatMap((output) => dropsOf(file, output))) {
        const value = worstOf(values.filter((found) => found.canFail && !isAdopted(callback, found)));
        if (!value) continue;
        const data = { name: callback.name, what: `${value.listed ? "each" : "the"} ${value.kind}` };
        report({
          node,
          messageId: isRecipe(value.kind) ? "recipe" : "result",
          data: { ...data, advice: adviceFor(callback, value) },
        });
      }
    };

    return {
      ...onCallbacks(file, (callback) => {
        if (callback.becomes === "nothing" && !isCheckedByMustUse(file, callback.node)) check(callback);
      }),
      "CallExpression:exit"({ callee, arguments: nodes }: TSESTree.CallExpression) {
        const name = file.textOf(callee.type === "MemberExpression" ? callee.property : callee);
        for (const node of nodes) {
          if (node.type === "SpreadElement" || !expectsNothing(file, node)) continue;
          if (!isCheckedByMustUse(file, node) && !roleOf(file, node)) check({ node, name, becomes: "nothing" });
        }
      },
    };
  },
});

const isCheckedByMustUse = (file: File, node: TSESTree.Node) =>
  node.type === "ArrowFunctionExpression" && node.expression && expectsNothing(file, node);
