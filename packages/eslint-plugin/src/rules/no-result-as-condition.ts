import type { TSESTree } from "@typescript-eslint/types";
import type { Type, TypeChecker } from "typescript";
import { type Callback, onCallbacks, outputsOf } from "../callbacks.js";
import { type Family, familyOf, has, isRecipe, settledVariantsOf, typeOfMember, variantsOf } from "../kinds.js";
import { defineRule, type File, type Suggestion } from "../rule.js";
import { branchesOf, isFunction, methodCallOf, unwrap, unwrapAwait } from "../syntax.js";

type Node = TSESTree.Node;

const messages = {
  truthy: "This {{what}} is an object, so it is always truthy. {{advice}}",
  present: "This {{what}} is never `null` or `undefined`, so the right side is never used. Use `orElse`.",
};

/** A value of mon's that stands where a boolean was meant. */
interface Tested {
  readonly family: Family;
  readonly pending: boolean;
  readonly holdsBoolean: boolean;
  /** It may be a boolean instead. */
  readonly isMixed: boolean;
}

const isBoolean = (checker: TypeChecker, type: Type) =>
  checker.typeToString(checker.getBaseTypeOfLiteralType(type)) === "boolean";

function testedOf({ checker }: File, type: Type): Tested | undefined {
  const all = settledVariantsOf(checker, type);
  // Beside `true`, as from `isAdmin || mayEdit(user)`, it stands for a boolean. Beside `false` alone, its presence is the question.
  const isMixed = all.some((variant) => checker.typeToString(variant) === "true");
  const variants = isMixed ? all.filter((variant) => !isBoolean(checker, variant)) : all;
  const families = variants.map((variant) => familyOf(checker, variant));
  const [family] = families;
  if (!family || families.includes(undefined) || family === "Tx" || family.endsWith("List")) return undefined;

  const values = variants.flatMap((variant) => variantsOf(checker, typeOfMember(checker, variant, "value") ?? variant));
  return {
    family,
    pending: variantsOf(checker, type).some((variant) => has(variant, ["then"])),
    holdsBoolean: values.some((value) => isBoolean(checker, value)),
    isMixed,
  };
}

/** What to add to a value to get the boolean that was meant. */
function accessorFor({ family, holdsBoolean }: Tested): string | undefined {
  if (family !== "Result" && family !== "Maybe") return undefined;
  if (holdsBoolean) return ".orElse(false)";
  return family === "Result" ? ".ok" : ".present";
}

function adviceFor(tested: Tested): string {
  if (isRecipe(tested.family)) return "Execute it, and test its Result.";
  const accessor = accessorFor(tested);
  const test = accessor ? `\`${accessor}\`` : tested.family === "Either" ? "`.isRight()`" : "what it holds";
  return tested.pending ? `Await it, and test ${test}.` : `Test ${test}.`;
}

function suggestionFor(file: File, node: Node, tested: Tested): Suggestion | undefined {
  const accessor = accessorFor(tested);
  // Where it may be absent or is still to come, more has to change than this expression.
  if (!accessor || tested.pending || tested.isMixed || !testedOf(file, file.typeOf(node))) return undefined;
  const isTight = ["Identifier", "CallExpression", "MemberExpression"].includes(node.type);
  return { node, text: isTight ? file.textOf(node) + accessor : `(${file.textOf(node)})${accessor}` };
}

/** The type of `verdicts[index]`, if that is only tested. Code that asks whether an element is there goes on to read or set it. */
function typeOfVerdict(file: File, node: Node): Type | undefined {
  if (node.type !== "MemberExpression" || !node.computed || node.object.type !== "Identifier") return undefined;
  const array = file.typeOf(node.object);
  if (node.property.type !== "Identifier" || !file.checker.isArrayType(array)) return undefined;
  const reads = file.variableOf(node, node.object.name)?.reads ?? [];
  const isUsed = reads.some(({ parent }) => parent && parent !== node && file.textOf(parent) === file.textOf(node));
  return isUsed ? undefined : array.getNumberIndexType();
}

/** Whether a value comes from a key or index that may be missing, which its type shows only under `noUncheckedIndexedAccess`. */
function mayBeMissing(file: File, expression: Node, followsVariable = true): boolean {
  const node = unwrapAwait(expression);
  const isIndexed = (holder: Node) => {
    const type = file.typeOf(holder).getNonNullableType();
    return !file.checker.isTupleType(type) && !!(type.getStringIndexType() ?? type.getNumberIndexType());
  };
  if (node.type === "MemberExpression") return isIndexed(node.object);
  if (node.type !== "Identifier" || !followsVariable) return false;

  const parent = file.variableOf(node, node.name)?.declaration?.parent;
  if (parent?.type === "VariableDeclarator") return !!parent.init && mayBeMissing(file, parent.init, false);
  const declarator = parent?.type === "Property" ? parent.parent.parent : parent?.type === "ArrayPattern" && parent.parent;
  return !!declarator && declarator.type === "VariableDeclarator" && !!declarator.init && isIndexed(declarator.init);
}

/** The type of a condition. In `auth?.mayEdit(user)` that is the call's own: whether `auth` is there is not the question. */
function typeOfCondition(file: File, node: Node): Type {
  const inner = unwrapAwait(node);
  const type = file.typeOf(node);
  if (inner.type !== "CallExpression") return type;
  const [signature, overload] = file.typeOf(inner.callee).getNonNullableType().getCallSignatures();
  return signature && !overload && testedOf(file, signature.getReturnType()) ? type.getNonNullableType() : type;
}

/** Reports a Result, a Maybe or a recipe that stands where a boolean was meant. */
export const noResultAsCondition = /* @__PURE__ */ defineRule({
  name: "no-result-as-condition",
  description: "Disallow using a Result, a Maybe or a recipe as a condition, as each is always truthy",
  messages,
  hasSuggestions: true,
  listen(file, report) {
    const reported = new Set<Node>();

    const reportTruthy = (node: Node, tested: Tested, suggestion?: Suggestion) => {
      if (reported.has(node)) return;
      reported.add(node);
      const what = tested.pending && tested.family === "Result" ? "AsyncResult or promise" : tested.family;
      report({ node, messageId: "truthy", data: { what, advice: adviceFor(tested) }, suggestion });
    };

    // `isKept` says that the value goes on to be used, as on the left of `||`, so that a boolean cannot take its place.
    const check = (condition: Node | null, isKept = false) => {
      if (!condition) return;
      for (const node of branchesOf(condition)) {
        const verdict = isKept ? undefined : typeOfVerdict(file, node);
        const tested = testedOf(file, verdict ?? typeOfCondition(file, node));
        const isFallback =
          node.parent?.type === "LogicalExpression" && node.parent.operator === "??" && node.parent.left === node;
        if (!tested || isFallback || (!verdict && mayBeMissing(file, node))) continue;
        reportTruthy(node, tested, isKept ? undefined : suggestionFor(file, node, tested));
      }
    };

    const checkPredicate = (callback: Callback) => {
      const { node, call } = callback;
      const receiver = methodCallOf(call)?.receiver;
      if (receiver && node.type === "Identifier" && node.name === "Boolean") {
        const element = file.typeOf(receiver).getNonNullableType().getNumberIndexType();
        const tested = element && testedOf(file, element);
        if (tested) reportTruthy(node, tested);
        return;
      }
      for (const output of outputsOf(file, callback)) {
        const tested = !output.isWrittenOut && testedOf(file, output.type);
        if (tested) reportTruthy(output.node, tested);
        else if (output.isWrittenOut) check(output.node, isFunction(node) && node.async);
      }
    };

    const isAssertion = (call: TSESTree.CallExpression) => {
      const signature = file.signatureOf(call);
      const predicate = signature && file.checker.getTypePredicateOfSignature(signature);
      return predicate?.parameterIndex === 0 && !predicate.type;
    };

    const checkTest = ({ test }: { test: Node | null }) => check(test);
    return {
      ...onCallbacks(file, (callback) => {
        if (callback.becomes === "test") checkPredicate(callback);
      }),
      IfStatement: checkTest,
      WhileStatement: checkTest,
      DoWhileStatement: checkTest,
      ForStatement: checkTest,
      ConditionalExpression: checkTest,
      "UnaryExpression[operator='!']": ({ argument }: TSESTree.UnaryExpression) => check(argument),
      "LogicalExpression, AssignmentExpression"({ operator, left }: TSESTree.LogicalExpression | TSESTree.AssignmentExpression) {
        if (operator === "&&") check(left);
        if (operator === "||" || operator === "||=" || operator === "&&=") check(left, true);
        const tested = operator === "??" && !mayBeMissing(file, left) && testedOf(file, file.typeOf(left));
        if (tested) report({ node: left, messageId: "present", data: { what: tested.family } });
      },
      "CallExpression:exit"(call: TSESTree.CallExpression) {
        const [first] = call.arguments;
        if (!first || first.type === "SpreadElement") return;
        if (file.textOf(unwrap(call.callee)) === "Boolean" || isAssertion(call)) check(first);
      },
    };
  },
});
