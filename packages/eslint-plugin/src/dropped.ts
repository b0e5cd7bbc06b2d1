import type { TSESTree } from "@typescript-eslint/types";
import { isAroundExecution, isHandled } from "./handled.js";
import { findValues, type Found, isRecipe } from "./kinds.js";
import type { File } from "./rule.js";
import { isStaticOf, methodCallOf, unwrap } from "./syntax.js";

type Node = TSESTree.Node;

/** An expression that gives mon's values to nobody. There is at least one value. */
export interface Drop {
  readonly node: Node;
  readonly values: readonly Found[];
}

// These are called to change an array, and return what was already in it.
const arrayMutators = ["sort", "reverse", "fill", "copyWithin", "splice", "pop", "shift"];
// These return their first argument.
const objectMutators = ["assign", "freeze", "seal", "defineProperty"];

/** Finds what is lost when the value of an expression is thrown away. */
export function findDrops(file: File, expression: Node, awaited = false): Drop[] {
  const within = (...parts: Node[]) => parts.flatMap((part) => findDrops(file, part, awaited));

  const node = unwrap(expression);
  switch (node.type) {
    case "AwaitExpression":
      return findDrops(file, node.argument, true);
    case "ConditionalExpression":
      return within(node.consequent, node.alternate);
    case "LogicalExpression": {
      // In `cached ?? load()` the left side is only tested.
      const tested = node.operator === "&&" || node.left.type === "Identifier" || node.left.type === "MemberExpression";
      return tested ? within(node.right) : within(node.left, node.right);
    }
    case "SequenceExpression":
      return within(...node.expressions.slice(-1));
    case "AssignmentExpression":
      return [];
  }

  const type = file.typeOf(node);
  const found = findValues(file.checker, (awaited && file.checker.getAwaitedType(type)) || type);
  if (found.length === 0 || returnsWhatIsKept(file, node, found)) return [];
  const values = found.filter((value) => needsUse(file, node, value));
  return values.length > 0 ? [{ node, values }] : [];
}

function returnsWhatIsKept(file: File, node: Node, found: Found[]): boolean {
  if (node.type === "CallExpression" && node.callee.type === "Super") return true;
  const call = methodCallOf(node);
  if (!call) return false;
  if (isAroundExecution(file, node) || (isStaticOf("Object", call) && objectMutators.includes(call.name))) return true;

  const receiver = file.typeOf(call.receiver).getNonNullableType();
  if (file.checker.isArrayLikeType(receiver)) return arrayMutators.includes(call.name);
  // As `map.set(key, result)` and `chain.apply(log)` do, it returns the container that it was called on.
  const isContainer = found.every(({ listed }) => listed) && !receiver.getProperty("then") && call.name !== "map";
  return isContainer && file.typeOf(node).getNonNullableType() === receiver;
}

function needsUse(file: File, node: Node, value: Found): boolean {
  if (isRecipe(value.kind) || isBareOk(node)) return true;
  return (value.canFail || value.pending) && !isHandled(file, node);
}

// It cannot fail, but on its own it does nothing: a `return` is missing.
function isBareOk(node: Node): boolean {
  if (node.type !== "CallExpression") return false;
  return (node.callee.type === "Identifier" ? node.callee.name : methodCallOf(node)?.name) === "ok";
}

/** The value to name in a report: a recipe or a possible error before a sure success. */
export const worstOf = (values: readonly Found[]) => values.find(({ canFail }) => canFail) ?? values[0];

/** Whether a function is given where one that returns `void` is expected, so that its caller drops the value. */
export function expectsNothing(file: File, callback: Node): boolean {
  const signatures = file.expectedTypeOf(callback)?.getCallSignatures() ?? [];
  return signatures.length > 0 && signatures.every((signature) => signature.getReturnType() === file.checker.getVoidType());
}
