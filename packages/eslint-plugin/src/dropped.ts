import type { TSESTree } from "@typescript-eslint/types";
import type { Type, TypeChecker } from "typescript";
import { findValues, type Found } from "./kinds.js";

type Node = TSESTree.Node;

/** What the rule asks the compiler. */
export interface Types {
  readonly checker: TypeChecker;
  of(node: Node): Type;
}

/** An expression that gives one of mon's values to nobody. */
export interface Drop {
  readonly node: Node;
  readonly value: Found;
}

const handlers = ["onError", "onErrorThrow"];
// These pass on the errors of their receiver and add none.
const observers = [...handlers, "peek", "onSuccess", "finally"];
// These are called to change an array, and return what was already in it.
const arrayMutators = ["sort", "reverse", "fill", "copyWithin", "splice", "pop", "shift"];

/** Finds what is lost when the value of an expression is thrown away. */
export function findDrops(types: Types, node: Node, awaited = false): Drop[] {
  const within = (...parts: Node[]) => parts.flatMap((part) => findDrops(types, part, awaited));

  switch (node.type) {
    case "AwaitExpression":
      return findDrops(types, node.argument, true);
    case "ChainExpression":
    case "TSAsExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSTypeAssertion":
      return within(node.expression);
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

  const type = types.of(node);
  const values = findValues(types.checker, (awaited && types.checker.getAwaitedType(type)) || type);
  const value = values.find((candidate) => needsUse(types, node, candidate));
  return value ? [{ node, value }] : [];
}

function needsUse(types: Types, node: Node, value: Found): boolean {
  const call = methodCallOf(node);
  if (call && arrayMutators.includes(call.name) && types.checker.isArrayLikeType(types.of(call.receiver).getNonNullableType()))
    return false;
  if (value.kind !== "Result" && value.kind !== "AsyncResult") return true;
  if (isHandled(types, node)) return false;
  return value.canFail || value.pending || isBareOk(node);
}

// It cannot fail, but on its own it does nothing: a `return` is missing.
function isBareOk(node: Node): boolean {
  if (node.type !== "CallExpression") return false;
  return (node.callee.type === "Identifier" ? node.callee.name : methodCallOf(node)?.name) === "ok";
}

function isHandled(types: Types, node: Node): boolean {
  if (node.type === "AwaitExpression") return isHandled(types, node.argument);
  if (node.type === "ChainExpression" || node.type === "TSNonNullExpression") return isHandled(types, node.expression);

  const call = methodCallOf(node);
  if (!call) return false;
  const receivers = findValues(types.checker, types.of(call.receiver));
  if (!receivers.some(({ kind, listed }) => !listed && (kind === "Result" || kind === "AsyncResult"))) return false;

  if (call.name === "recover") {
    const recovered = types.checker.getAwaitedType(types.of(node));
    return !!recovered && !findValues(types.checker, recovered).some(({ canFail }) => canFail);
  }
  const hasNoMatcher = call.arguments.length === 1 && call.arguments[0]?.type !== "SpreadElement";
  if (handlers.includes(call.name) && hasNoMatcher) return true;
  return observers.includes(call.name) && isHandled(types, call.receiver);
}

function methodCallOf(node: Node) {
  if (node.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property, computed } = node.callee;
  const name =
    property.type === "Literal" ? String(property.value) : !computed && property.type === "Identifier" && property.name;
  return name ? { name, receiver: object, arguments: node.arguments } : undefined;
}
