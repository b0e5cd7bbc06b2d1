import type { TSESTree } from "@typescript-eslint/types";

type Node = TSESTree.Node;

/** A function that is written out. */
export type FunctionNode = TSESTree.ArrowFunctionExpression | TSESTree.FunctionExpression | TSESTree.FunctionDeclaration;

/** `receiver.name(...arguments)`. */
export interface MethodCall {
  readonly node: TSESTree.CallExpression;
  readonly name: string;
  readonly receiver: Node;
  readonly arguments: readonly Node[];
}

export const isFunction = (node: Node | undefined): node is FunctionNode =>
  node?.type === "ArrowFunctionExpression" || node?.type === "FunctionExpression" || node?.type === "FunctionDeclaration";

/** The expression inside syntax that leaves its value as it is. */
function contentOf(node: Node): Node | undefined {
  switch (node.type) {
    case "ChainExpression":
    case "TSAsExpression":
    case "TSNonNullExpression":
    case "TSSatisfiesExpression":
    case "TSTypeAssertion":
      return node.expression;
    default:
      return undefined;
  }
}

/** Goes in through casts, `!` and optional chains. */
export function unwrap(node: Node): Node {
  const content = contentOf(node);
  return content ? unwrap(content) : node;
}

/** Goes in through those and `await`. */
export function unwrapAwait(node: Node): Node {
  const inner = unwrap(node);
  return inner.type === "AwaitExpression" ? unwrapAwait(inner.argument) : inner;
}

/** Goes out to the largest expression that may have the value of this one, once awaited. */
export function outermost(node: Node): Node {
  const { parent } = node;
  const isPassedOn =
    parent &&
    (contentOf(parent) === node ||
      parent.type === "AwaitExpression" ||
      (parent.type === "ConditionalExpression" && parent.test !== node) ||
      (parent.type === "LogicalExpression" && (parent.right === node || parent.operator !== "&&")));
  return isPassedOn ? outermost(parent) : node;
}

/** The expressions of which one gives this one its value. */
export function branchesOf(node: Node): Node[] {
  const inner = unwrap(node);
  switch (inner.type) {
    case "ConditionalExpression":
      return [inner.consequent, inner.alternate].flatMap(branchesOf);
    case "LogicalExpression":
      return (inner.operator === "&&" ? [inner.right] : [inner.left, inner.right]).flatMap(branchesOf);
    case "SequenceExpression":
      return inner.expressions.slice(-1).flatMap(branchesOf);
    default:
      return [node];
  }
}

/** The name of a member or property, if it is written out. */
export function nameOf(node: TSESTree.MemberExpression | TSESTree.Property): string | undefined {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  if (key.type === "Literal") return String(key.value);
  return !node.computed && key.type === "Identifier" ? key.name : undefined;
}

export function methodCallOf(node: Node | undefined): MethodCall | undefined {
  if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const name = nameOf(node.callee);
  return name ? { node, name, receiver: node.callee.object, arguments: node.arguments } : undefined;
}

/** The method that is called on an expression. */
export function nextCallOn(node: Node): MethodCall | undefined {
  const call = methodCallOf(node.parent?.parent);
  return call?.receiver === node ? call : undefined;
}

/** Whether a call is to a static of a global, such as `Promise`. */
export const isStaticOf = (global: string, { receiver }: MethodCall) =>
  receiver.type === "Identifier" && receiver.name === global;

export function enclosingFunctionOf({ parent }: Node): FunctionNode | undefined {
  if (!parent) return undefined;
  return isFunction(parent) ? parent : enclosingFunctionOf(parent);
}

/** The function that returns an expression. */
export function returnerOf(node: Node): FunctionNode | undefined {
  const { parent } = node;
  const isReturned = parent?.type === "ReturnStatement" || (parent?.type === "ArrowFunctionExpression" && parent.body === node);
  return isReturned ? enclosingFunctionOf(node) : undefined;
}

function returnsIn(node: Node | null): Node[] {
  switch (node?.type) {
    case "ReturnStatement":
      return node.argument ? [node.argument] : [];
    case "BlockStatement":
      return node.body.flatMap(returnsIn);
    case "IfStatement":
      return [node.consequent, node.alternate].flatMap(returnsIn);
    case "SwitchStatement":
      return node.cases.flatMap(({ consequent }) => consequent.flatMap(returnsIn));
    case "TryStatement":
      return [node.block, node.handler, node.finalizer].flatMap(returnsIn);
    case "CatchClause":
    case "DoWhileStatement":
    case "ForInStatement":
    case "ForOfStatement":
    case "ForStatement":
    case "LabeledStatement":
    case "WhileStatement":
      return returnsIn(node.body);
    default:
      return [];
  }
}

/** The expressions that a function returns. */
export const returnsOf = ({ body }: FunctionNode): Node[] => (body.type === "BlockStatement" ? returnsIn(body) : [body]);

/** The first parameter of a function that takes an argument. */
export const firstParameterOf = ({ params }: FunctionNode): Node | undefined =>
  params.find((parameter) => parameter.type !== "Identifier" || parameter.name !== "this");
