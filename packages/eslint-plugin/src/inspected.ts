import type { TSESTree } from "@typescript-eslint/types";
import { findValues, has, isError, settledVariantsOf, typeArgumentsOf } from "./kinds.js";
import type { File } from "./rule.js";
import { firstParameterOf, isFunction, methodCallOf, nameOf, nextCallOn, outermost, returnerOf } from "./syntax.js";

type Node = TSESTree.Node;

/** What the code goes on to do with the value of a success. It is `unknown` once the value is out of sight. */
export type Fate = "inspected" | "discarded" | "unknown";

const flatteners = ["flatMap", "flatMapTry", "andThen"];
const replacers = [...flatteners, "map", "mapTry", "mapValue", "match", "guardMap"];
const readers = ["peek", "onSuccess", "filter", "thenWith", "guard"];
const keepers = ["mapError", "recover", "onError", "onErrorThrow", "finally", "retry", "timeout", "toResult"];
const binders = ["withManager", "withLock", "execute"];
const unwrappers = ["orElse", "orElseGet", "orElseThrow", "orElseThrowUnchecked"];

function best(fates: Fate[]): Fate {
  if (fates.includes("inspected")) return "inspected";
  return fates.includes("unknown") ? "unknown" : "discarded";
}

/**
 * Follows the value of a Result or recipe through its chain and its variables. To nest a Result, a recipe or an error is right
 * if something then looks into it. With `beforeCommit`, a look after the recipe has been run comes too late.
 */
export function fateOfSuccess(file: File, start: Node, beforeCommit: boolean): Fate {
  const { checker } = file;
  // A variable can be defined by itself, as in a loop or a recursive function.
  const followed = new Set<Node>();

  const declaresNesting = (annotation: TSESTree.TSTypeAnnotation | undefined) =>
    !!annotation &&
    settledVariantsOf(checker, file.typeOf(annotation.typeAnnotation)).some((variant) => {
      const [value] = has(variant, ["error"]) ? [] : typeArgumentsOf(checker, variant);
      return value && (findValues(checker, value).length > 0 || (!beforeCommit && isError(value.getNonNullableType())));
    });

  function ofBinding(name: Node | undefined, follow: (read: Node) => Fate): Fate {
    if (!name || followed.has(name)) return "discarded";
    if (name.type !== "Identifier") return "inspected";
    followed.add(name);
    const { reads = [], isShared } = file.variableOf(name, name.name) ?? {};
    return best([...reads.map(follow), isShared ? "unknown" : "discarded"]);
  }

  function ofParameter(callback: Node | undefined, follow: (read: Node) => Fate): Fate {
    if (!callback) return "unknown";
    if (isFunction(callback)) return ofBinding(firstParameterOf(callback), follow);
    const [parameter] = file.typeOf(callback).getCallSignatures().at(-1)?.parameters ?? [];
    if (!parameter) return "discarded";
    return takesAnything(checker.typeToString(checker.getTypeOfSymbol(parameter))) ? "unknown" : "inspected";
  }

  /** `node` gives the Result or recipe. */
  function ofHolder(node: Node): Fate {
    const outer = outermost(node);
    const { parent } = outer;
    const call = nextCallOn(outer);
    if (call) {
      const { name, arguments: callbacks } = call;
      if (replacers.includes(name)) return ofParameter(callbacks[0], ofValue);
      if (name === "fold") return ofParameter(callbacks[1], ofValue);
      if (name === "then") return ofParameter(callbacks[0], ofHolder);
      if (readers.includes(name)) return ofParameter(callbacks[0], ofValue) === "inspected" ? "inspected" : ofHolder(call.node);
      if (keepers.includes(name) || (binders.includes(name) && !beforeCommit)) return ofHolder(call.node);
      return unwrappers.includes(name) ? ofValue(call.node) : "unknown";
    }
    switch (parent?.type) {
      case "ExpressionStatement":
        return "discarded";
      case "YieldExpression":
        return ofValue(parent);
      case "MemberExpression":
        return nameOf(parent) === "value" ? ofValue(parent) : "discarded";
      case "VariableDeclarator":
        return declaresNesting(parent.id.typeAnnotation) ? "inspected" : ofBinding(parent.id, ofHolder);
    }
    const returner = returnerOf(outer);
    if (declaresNesting(returner?.returnType)) return "inspected";
    const outerCall = methodCallOf(returner?.parent);
    return outerCall && flatteners.includes(outerCall.name) ? ofHolder(outerCall.node) : "unknown";
  }

  /** `node` gives the value itself. */
  function ofValue(node: Node): Fate {
    const outer = outermost(node);
    const { parent } = outer;
    switch (parent?.type) {
      case "ExpressionStatement":
        return "discarded";
      case "MemberExpression":
      case "BinaryExpression":
      case "ForOfStatement":
      case "SpreadElement":
      case "ThrowStatement":
      case "YieldExpression":
        return "inspected";
      case "VariableDeclarator":
        return ofBinding(parent.id, ofValue);
      case "CallExpression": {
        const expected = file.expectedTypeOf(outer);
        return !expected || takesAnything(checker.typeToString(expected)) ? "unknown" : "inspected";
      }
    }
    return flatteners.includes(methodCallOf(returnerOf(outer)?.parent)?.name ?? "") ? "inspected" : "unknown";
  }

  return ofHolder(start);
}

// A function that takes anything, such as a logger, cannot be counted on to look inside. `{}` is `unknown` less the absent values.
const takesAnything = (parameterType: string) => /^(any|unknown|\{\})(\[\])?$/.test(parameterType);
