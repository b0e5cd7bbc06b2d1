import type { TSESTree } from "@typescript-eslint/types";
import type { Type } from "typescript";
import { type Family, familyOf, findValues, type Found, has, isRecipe, returnTypeOf } from "./kinds.js";
import { declaredNameOf, typeArgumentsOf, typeOfMember } from "./kinds.js";
import type { File, Listeners } from "./rule.js";
import { branchesOf, isFunction, methodCallOf, nameOf, returnsOf, unwrap } from "./syntax.js";

type Node = TSESTree.Node;

/** What mon does with the value of a callback. */
interface Role {
  /** The callback's place among the arguments, -1 being the last. By default it is the first. */
  readonly at?: number;
  /** What becomes of a value that is not adopted. */
  readonly becomes: "nothing" | "value" | "error" | "test";
  /** `results` take the place of the outcome. With `executables` those are run too, and with `recipes` also one of the owner's kind. */
  readonly adopts?: "results" | "executables" | "recipes";
  /** The value that counts is that of the function which the callback returns. */
  readonly curried?: true;
  /** The callback may be a generator, of which the returned value counts. */
  readonly generator?: true;
  /** The argument is no function, but the promise that a callback would return. */
  readonly promised?: true;
}

/** A function that is handed to mon, or to another library as a test. */
export interface Callback extends Role {
  readonly node: Node;
  /** The method, static or option that takes it. */
  readonly name: string;
  readonly owner?: Family | "Before" | "After" | "Around";
  readonly call?: TSESTree.CallExpression;
}

/** One of the values that a callback may give. `node` is the returned expression, or the callback if it is not written out. */
export interface Output {
  readonly node: Node;
  readonly type: Type;
  readonly isWrittenOut: boolean;
}

type Roles = Record<string, Role[]>;

const effect: Role[] = [{ at: -1, becomes: "nothing" }];
const cleanUp: Role[] = [{ becomes: "nothing", adopts: "executables" }];
const value: Role[] = [{ becomes: "value" }];
const step: Role[] = [{ becomes: "value", adopts: "results" }];
const body: Role[] = [{ becomes: "value", adopts: "results", generator: true }];
const errorMakers: Roles = { mapError: [{ becomes: "error" }], filter: [{ at: 1, becomes: "error" }] };

const resultMethods: Roles = {
  ...errorMakers,
  map: value,
  mapValue: value,
  reduce: [{ at: 1, becomes: "value" }],
  andThen: [{ becomes: "value", curried: true }],
  thenWith: [{ becomes: "nothing", curried: true }],
  peek: effect,
  onSuccess: effect,
  onError: effect,
  onErrorThrow: [{ at: -1, becomes: "error" }],
  orElseThrow: [{ becomes: "error" }],
  finally: effect,
};
const tryMethods: Roles = { ...errorMakers, map: value, mapTry: value, peek: effect, finally: cleanUp };
const stepMethods: Roles = { ...errorMakers, map: step, mapTry: step, peek: [{ becomes: "nothing", adopts: "results" }] };
const chainMethods: Roles = { apply: effect, act: effect, invoke: effect, debug: effect, lazyApply: effect };
const guardMethods: Roles = { guard: effect, guardMap: value };

const methods: Partial<Record<Family, Roles>> = {
  Result: resultMethods,
  AsyncResult: resultMethods,
  Try: tryMethods,
  AsyncTry: tryMethods,
  Transactional: stepMethods,
  Locker: stepMethods,
  Tx: { afterCommit: cleanUp, afterRollback: cleanUp },
  Maybe: { peek: effect, ifNothing: effect },
  Chain: { ...chainMethods, ...guardMethods },
  Optional: chainMethods,
  Condition: { thenApply: effect, invoke: effect },
  Guard: { ...guardMethods, onError: effect },
  Collector: { forEach: effect },
  Lazy: { apply: effect },
  LinkedList: { forEach: effect },
  MergedList: { forEach: effect },
};

const resultStatics: Roles = {
  of: value,
  gen: body,
  fn: body,
  fromMaybe: [{ at: 1, becomes: "error" }],
  fromPromise: [
    { becomes: "value", promised: true },
    { at: 1, becomes: "error" },
  ],
};
const tryStatics: Roles = {
  of: value,
  gen: body,
  using: [
    { at: 0, becomes: "value" },
    { at: 1, becomes: "value", adopts: "executables" },
    { at: 2, becomes: "nothing", adopts: "executables" },
  ],
};
const stepStatics: Roles = {
  of: step,
  ofChecked: step,
  gen: body,
  run: [{ at: 1, becomes: "value", adopts: "recipes", generator: true }],
};

const statics: Partial<Record<Family, Roles>> = {
  Result: resultStatics,
  AsyncResult: resultStatics,
  Try: tryStatics,
  AsyncTry: tryStatics,
  Transactional: stepStatics,
  Locker: stepStatics,
  Guard: { call: value },
};

const options = new Map<string, Role & { readonly beside: string[] }>([
  ["when", { becomes: "test", beside: ["onRetry", "maxDelay"] }],
  ["onRetry", { becomes: "nothing", adopts: "executables", beside: ["when", "maxDelay"] }],
  ["onCleanupError", { becomes: "nothing", beside: ["onCleanupError"] }],
]);

const testingMethods = ["filter", "find", "findIndex", "findLast", "findLastIndex", "some", "every"];
const testingParameters = ["predicate", "matcher", "same"];

const isCallable = (file: File, node: Node) => isFunction(node) || returnTypeOf(file.typeOf(node)) !== undefined;

/** Which type's statics an object holds, judged by what its `of` makes. */
function staticsOf({ checker }: File, type: Type): Family | undefined {
  const made = returnTypeOf(typeOfMember(checker, type, "of") ?? typeOfMember(checker, type, "call"));
  const family = made && familyOf(checker, made);
  // Many classes of users have an `of` that gives a Result.
  return (family === "Result" || family === "AsyncResult") && !has(type, ["gen", "validate"]) ? undefined : family;
}

/** The operation of mon's that a call names: a method, a static, or a static that was imported on its own. */
function operationOf(file: File, call: TSESTree.CallExpression) {
  const method = methodCallOf(call);
  if (method) {
    const receiver = file.typeOf(method.receiver).getNonNullableType();
    const family = familyOf(file.checker, receiver);
    const owner = family ?? staticsOf(file, receiver);
    return owner && { owner, name: method.name, roles: (family ? methods : statics)[owner] };
  }
  const declaration = file.signatureOf(call)?.declaration;
  if (!declaration?.getSourceFile().isDeclarationFile) return undefined;
  const made = file.typeOf(call);
  const owner = familyOf(file.checker, returnTypeOf(made) ?? made);
  const name = declaredNameOf(declaration);
  return owner && name ? { owner, name, roles: statics[owner] } : undefined;
}

/** Knows tests and the combinators' hooks by the parameter that takes them, which holds in curried calls and other libraries too. */
function callbackByParameter(file: File, call: TSESTree.CallExpression, node: Node, index: number): Callback[] {
  const { checker } = file;
  const parameter = file.signatureOf(call)?.parameters[index];
  if (!parameter?.valueDeclaration) return [];
  const declared = checker.getTypeAtLocation(parameter.valueDeclaration);

  const alias = (declared.isTypeParameter() ? declared.getConstraint() : declared)?.aliasSymbol?.name;
  const hook = (["Before", "After", "Around"] as const).find(
    (owner) => alias?.startsWith(`${owner}Hook`) && parameter.name === owner.toLowerCase(),
  );
  if (hook) return [{ node, call, owner: hook, name: hook, becomes: "nothing" }];

  const name = methodCallOf(call)?.name ?? file.textOf(call.callee);
  const isTest = testingParameters.includes(parameter.name) || (index === 0 && testingMethods.includes(name));
  const wanted = returnTypeOf(declared);
  const wantsMons = wanted && (familyOf(checker, wanted) || findValues(checker, wanted).length > 0);
  return isTest && !wantsMons ? [{ node, call, name, becomes: "test" }] : [];
}

function findCallbacks(file: File, call: TSESTree.CallExpression): Callback[] {
  const functions = call.arguments.filter((node) => node.type !== "SpreadElement" && isCallable(file, node));
  if (functions.length === 0) return [];
  const { owner, name = "", roles = {} } = operationOf(file, call) ?? {};

  return call.arguments.flatMap((node) => {
    const role = Object.hasOwn(roles, name) && roles[name]?.find(({ at = 0 }) => call.arguments.at(at) === node);
    if (!functions.includes(node) && !(role && role.promised)) return [];
    if (role && owner) return [{ ...role, node, call, name, owner }];
    return callbackByParameter(file, call, node, call.arguments.indexOf(node));
  });
}

// Five rules ask about each call.
const known = /* @__PURE__ */ new WeakMap<Node, { checker: File["checker"]; callbacks: Callback[] }>();

/** The arguments of a call whose values have a role that the rules know. */
export function callbacksOf(file: File, call: TSESTree.CallExpression): Callback[] {
  const entry = known.get(call);
  if (entry?.checker === file.checker) return entry.callbacks;
  const callbacks = findCallbacks(file, call);
  known.set(call, { checker: file.checker, callbacks });
  return callbacks;
}

/** The role of a function, if it is written out as an argument. */
export const roleOf = (file: File, node: Node): Callback | undefined =>
  node.parent?.type === "CallExpression" ? callbacksOf(file, node.parent).find((callback) => callback.node === node) : undefined;

/** Whether a method has the decorator that runs it in a transaction. */
export function isTransactionalMethod(file: File, { decorators }: TSESTree.MethodDefinition): boolean {
  return decorators.some(({ expression }) => {
    if (expression.type !== "CallExpression" || !expression.arguments[0]) return false;
    const given = file.typeOf(expression.arguments[0]);
    const isNamedSo = declaredNameOf(file.signatureOf(expression)?.declaration) === "transactional";
    return isNamedSo || has(returnTypeOf(given) ?? given, ["begin", "commit", "rollback"]);
  });
}

/** Listens for every callback whose value has a role that the rules know. */
export function onCallbacks(file: File, visit: (callback: Callback) => void): Listeners {
  return {
    CallExpression: (call: TSESTree.CallExpression) => callbacksOf(file, call).forEach(visit),
    "ObjectExpression > Property"(property: TSESTree.Property) {
      const name = nameOf(property) ?? "";
      const option = options.get(name);
      const expected = option && file.expectedTypeOf(property.parent);
      if (expected && has(expected, option.beside)) visit({ ...option, node: property.value, name });
    },
    MethodDefinition(method: TSESTree.MethodDefinition) {
      if (!isTransactionalMethod(file, method)) return;
      visit({ node: method.value, name: "@transactional", owner: "Transactional", becomes: "value", adopts: "results" });
    },
  };
}

function outputsOfFunction(file: File, { node, type, isWrittenOut }: Output, generator = false): Output[] {
  const inner = unwrap(node);
  if (isWrittenOut && isFunction(inner)) {
    const returned = inner.generator && !generator ? [] : returnsOf(inner).flatMap(branchesOf);
    return returned.map((branch) => ({ node: branch, type: file.typeOf(branch), isWrittenOut }));
  }
  const returned = returnTypeOf(type);
  const isGenerator = returned && has(returned, ["next", "return", "throw"]);
  const given = generator && isGenerator ? typeArgumentsOf(file.checker, returned)[1] : returned;
  return given ? [{ node, type: given, isWrittenOut: false }] : [];
}

/** The values that a callback may give. */
export function outputsOf(file: File, { node, curried, generator, promised }: Callback): Output[] {
  if (promised) return [{ node, type: file.typeOf(node), isWrittenOut: true }];
  const outputs = branchesOf(node).flatMap((branch) =>
    outputsOfFunction(file, { node: branch, type: file.typeOf(branch), isWrittenOut: true }, generator),
  );
  return curried ? outputs.flatMap((output) => outputsOfFunction(file, output)) : outputs;
}

/** Whether mon takes a value that a callback gives for an outcome, or runs it for one. */
export function isAdopted({ adopts, owner, node }: Callback, { kind, listed }: Found): boolean {
  if (!adopts || listed) return false;
  if (!isRecipe(kind)) return true;
  if (adopts === "results" || (isFunction(node) && node.generator)) return false;
  return (kind !== "Transactional" && kind !== "Locker") || (adopts === "recipes" && kind === owner);
}
