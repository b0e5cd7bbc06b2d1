import type { TSESTree } from "@typescript-eslint/types";
import { roleOf } from "./callbacks.js";
import { familyOf, findValues, has, isRecipe, returnTypeOf } from "./kinds.js";
import type { File } from "./rule.js";
import { branchesOf, firstParameterOf, isFunction, isStaticOf, type MethodCall, methodCallOf } from "./syntax.js";
import { nextCallOn, outermost, returnsOf, unwrap, unwrapAwait } from "./syntax.js";

type Node = TSESTree.Node;

const handlers = ["onError", "onErrorThrow"];
// These pass on the errors of their receiver and add none.
const observers = [...handlers, "peek", "onSuccess", "finally"];
const promiseCombiners = ["all", "allSettled", "any", "race"];
const arrayCopiers = ["filter", "slice", "flat", "toReversed", "toSorted", "values"];

const seesEveryError = (call: MethodCall) =>
  handlers.includes(call.name) && call.arguments.length === 1 && call.arguments[0]?.type !== "SpreadElement";

const holdsError = (file: File, type = file.checker.getNeverType()) =>
  findValues(file.checker, type).some(({ kind, canFail }) => canFail && !isRecipe(kind));

function isResult(file: File, node: Node): boolean {
  return findValues(file.checker, file.typeOf(node)).some(({ kind, listed, pending }) =>
    listed ? false : kind === "AsyncResult" || (kind === "Result" && !pending),
  );
}

/** Whether an expression is only observed, by a statement that drops it. */
function isOnlyObserved(node: Node): boolean {
  const outer = outermost(node);
  const call = nextCallOn(outer);
  if (call) return observers.includes(call.name) && !seesEveryError(call) && isOnlyObserved(call.node);
  return outer.parent?.type === "ExpressionStatement";
}

/** The expression from which a variable has its value, or has one element at a time. */
function sourceOf(declaration: TSESTree.Identifier): Node | undefined {
  const { parent } = declaration;
  if (parent.type === "VariableDeclarator") {
    const loop = parent.parent.parent;
    return loop.type === "ForOfStatement" && loop.left === parent.parent ? loop.right : (parent.init ?? undefined);
  }
  const call = isFunction(parent) && firstParameterOf(parent) === declaration ? methodCallOf(parent.parent) : undefined;
  return call && ["then", "forEach", "map", "apply", "act"].includes(call.name) ? call.receiver : undefined;
}

/** Whether a name stands for a function of this file that shows every error to a handler before it returns the Result. */
export function isHandlingFunction(file: File, name: Node): boolean {
  const variable = name.type === "Identifier" ? file.variableOf(name, name.name) : undefined;
  const parent = variable?.isReassigned ? undefined : variable?.declaration?.parent;
  const declared = parent?.type === "VariableDeclarator" ? (parent.init ?? undefined) : parent;
  // The parent of a parameter is a function too.
  if (!isFunction(declared) || declared.generator || declared.params.some((node) => node === variable?.declaration)) return false;

  const endsHandled = (node: Node): boolean => {
    const call = methodCallOf(unwrapAwait(node));
    if (!call || !isResult(file, call.receiver)) return !holdsError(file, file.typeOf(node));
    return seesEveryError(call) || (observers.includes(call.name) && endsHandled(call.receiver));
  };
  const returned = returnsOf(declared).flatMap(branchesOf);
  return returned.some((node) => holdsError(file, file.typeOf(node))) && returned.every(endsHandled);
}

/** Whether a node is the `execute()` of an Around hook, whose outcome the decorated function returns whatever the hook does. */
export function isAroundExecution(file: File, node: Node): boolean {
  const call = methodCallOf(unwrapAwait(node));
  if (call?.name !== "execute") return false;
  return !!file.typeOf(call.receiver).getSymbol()?.name.startsWith("AroundExecutable");
}

/** Whether each error of the Results in an expression has been seen, or can still be seen through a variable. */
export function isHandled(file: File, expression: Node): boolean {
  // A variable can be defined by itself, as in a loop or a recursive function.
  const followed = new Set<Node>();

  const check = (node: Node, observed = false): boolean =>
    branchesOf(node).every((branch) => {
      const inner = unwrap(branch);
      if (inner.type === "AwaitExpression" || inner.type === "SpreadElement") return check(inner.argument, observed);
      return !holdsError(file, file.typeOf(inner)) || checkForm(inner, observed);
    });

  const checkReturns = (callback: Node | undefined): boolean => {
    if (!callback) return true;
    if (isFunction(callback)) return returnsOf(callback).every((returned) => check(returned));
    return !holdsError(file, returnTypeOf(file.typeOf(callback))) || isHandlingFunction(file, callback);
  };

  function checkForm(node: Node, observed: boolean): boolean {
    switch (node.type) {
      case "AssignmentExpression":
        return true;
      case "Identifier":
        return checkVariable(node, observed);
      case "MemberExpression":
        return observed && unwrapAwait(node.object).type !== "CallExpression";
      case "ArrayExpression":
        return node.elements.every((element) => !element || check(element));
      case "ObjectExpression":
        return node.properties.every((property) => check(property.type === "Property" ? property.value : property));
      case "CallExpression": {
        const call = methodCallOf(node);
        if (call) return checkCall(call);
        return isFunction(node.callee) ? checkReturns(node.callee) : isHandlingFunction(file, node.callee);
      }
      default:
        return false;
    }
  }

  function checkVariable(node: TSESTree.Identifier, observed: boolean): boolean {
    const { declaration, reads = [], isShared, isReassigned } = file.variableOf(node, node.name) ?? {};
    if (!declaration || followed.has(node)) return false;
    followed.add(node);
    if (reads.some((read) => read !== node && !isOnlyObserved(read))) return true;
    if (observed && (isShared || declaration.parent.type.startsWith("Import"))) return true;
    // The caller of a function that After decorates gets the result too.
    if (roleOf(file, declaration.parent)?.owner === "After") return true;
    const source = isReassigned ? undefined : sourceOf(declaration);
    return !!source && check(source, observed);
  }

  function checkCall(call: MethodCall): boolean {
    const { name, receiver } = call;
    const [first, second] = call.arguments;
    if (isAroundExecution(file, call.node)) return true;
    if (isStaticOf("Promise", call)) return promiseCombiners.includes(name) && !!first && check(first);
    if (isStaticOf("Array", call)) return name === "from" && (second ? checkReturns(second) : !!first && check(first));

    if (isResult(file, receiver) && name !== "then") {
      if (name === "recover") return !holdsError(file, file.checker.getAwaitedType(file.typeOf(call.node)));
      if (name === "match" || name === "fold") return call.arguments.every(checkReturns);
      return seesEveryError(call) || (observers.includes(name) && check(receiver, true));
    }
    const type = file.typeOf(receiver).getNonNullableType();
    if (has(type, ["then"])) {
      if (name === "finally") return check(receiver);
      if (name === "catch") return check(receiver) && checkReturns(first);
      const passesThrough = !first || !returnTypeOf(file.typeOf(first));
      return name === "then" && (passesThrough ? check(receiver) : checkReturns(first)) && checkReturns(second);
    }
    const family = familyOf(file.checker, type);
    if (family && isRecipe(family)) return false;
    if (name === "match" && family) return call.arguments.every(checkReturns);
    if (name === "map" || name === "flatMap")
      return !!first && (isFunction(first) ? checkReturns(first) : isHandlingFunction(file, first));
    return arrayCopiers.includes(name) && file.checker.isArrayLikeType(type) && check(receiver);
  }

  const inner = unwrapAwait(expression);
  return branchesOf(inner).every((branch) => checkForm(unwrapAwait(branch), false) || (branch !== inner && check(branch)));
}
