import type { TSESTree } from "@typescript-eslint/types";
import { type Callback, onCallbacks, type Output, outputsOf } from "../callbacks.js";
import { fateOfSuccess } from "../inspected.js";
import { has, isError, settledVariantsOf, variantsOf } from "../kinds.js";
import { defineRule, type File, type Suggestion } from "../rule.js";
import { isFunction, methodCallOf, returnsOf, unwrapAwait } from "../syntax.js";

const messages = {
  value: "An error that is returned from `{{name}}` counts as a success{{consequence}}. {{advice}}",
};

function isMeant(file: File, { call, becomes, owner, name }: Callback): boolean {
  if (!call || becomes === "nothing") return false;
  const commits = owner === "Transactional";
  if (commits && name === "run") return false;
  return (!commits && !!call.typeArguments) || fateOfSuccess(file, call, commits) === "inspected";
}

/** Whether a callback only hands on what it was given, or what it has just stored. */
function isPassedOn(file: File, callback: Callback, output: Output): boolean {
  const node = unwrapAwait(output.node);
  if (node.type === "AssignmentExpression") return true;
  const declaration = node.type === "Identifier" ? file.variableOf(node, node.name)?.declaration : undefined;
  return isFunction(callback.node) && declaration?.parent === callback.node;
}

/** Whether an expression names what a `catch` clause or a promise's `catch` was given, which has no type to say that it is an error. */
function isCaught(file: File, node: TSESTree.Node): boolean {
  const inner = unwrapAwait(node);
  const binder = inner.type === "Identifier" ? file.variableOf(inner, inner.name)?.declaration?.parent : undefined;
  const isUntyped = ["any", "unknown"].includes(file.checker.typeToString(file.typeOf(inner)));
  return isUntyped && (binder?.type === "CatchClause" || (isFunction(binder) && methodCallOf(binder.parent)?.name === "catch"));
}

function mayBeError(file: File, { node, type }: Output): boolean {
  if (settledVariantsOf(file.checker, type).some(isError) || isCaught(file, node)) return true;
  const call = methodCallOf(unwrapAwait(node));
  const handler = call?.name === "catch" ? call.arguments[0] : undefined;
  return isFunction(handler) && returnsOf(handler).some((returned) => isCaught(file, returned));
}

function suggestionFor(file: File, { adopts }: Callback, { node, type, isWrittenOut }: Output): Suggestion | undefined {
  const isSure = variantsOf(file.checker, type).every(isError) || isCaught(file, node);
  const result = file.variableOf(node, "Result")?.declaration;
  if (!adopts || !isWrittenOut || !result || !isSure) return undefined;
  const specifier = result.parent;
  const isTypeOnly =
    specifier.type === "ImportSpecifier" &&
    (specifier.importKind === "type" || ("importKind" in specifier.parent && specifier.parent.importKind === "type"));
  const isUsable = !isTypeOnly && has(file.typeOf(result), ["error", "gen"]);
  return isUsable ? { node, text: `Result.error(${file.textOf(node)})` } : undefined;
}

/** Reports an error that a callback returns where it becomes the value of a success. */
export const noErrorAsValue = /* @__PURE__ */ defineRule({
  name: "no-error-as-value",
  description: "Disallow returning an error from a callback whose value counts as a success",
  messages,
  hasSuggestions: true,
  listen: (file, report) =>
    onCallbacks(file, (callback) => {
      const { becomes, name, owner, adopts } = callback;
      const isStep = ["peek", "onSuccess", "thenWith", "guard"].includes(name) && owner !== "Maybe";
      if (becomes !== "value" && !(becomes === "nothing" && isStep)) return;

      for (const output of outputsOf(file, callback)) {
        if (!mayBeError(file, output)) continue;
        if (isPassedOn(file, callback, output) || isMeant(file, callback)) continue;
        const consequence = owner === "Transactional" ? ", and the transaction commits" : "";
        const advice = adopts ? "Return `Result.error(error)`." : "Throw it, or return `Result.error(error)` from `flatMap`.";
        const suggestion = suggestionFor(file, callback, output);
        report({ node: output.node, messageId: "value", data: { name, consequence, advice }, suggestion });
      }
    }),
});
