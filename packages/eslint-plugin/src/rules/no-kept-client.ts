import type { TSESTree } from "@typescript-eslint/types";
import { isTransactionalMethod } from "../callbacks.js";
import { familyOf, findValues, has, returnTypeOf, typeOfMember, variantsOf } from "../kinds.js";
import { defineRule, type File } from "../rule.js";
import { enclosingFunctionOf, type FunctionNode, isFunction, methodCallOf, nameOf, outermost, returnerOf } from "../syntax.js";

type Node = TSESTree.Node;

const problem = "`client` is read once here and kept, so queries on it will not join the transaction that is running then.";
const messages = {
  ambient: `${problem} Keep \`ambient\` instead.`,
  getter: `${problem} Read \`client\` at each use, as a getter does.`,
};

/** Whether code runs when a module is loaded or an object is made, and so not for the query at hand. */
function runsAtSetUp(node: Node): boolean {
  const { parent } = node;
  if (!parent || parent.type === "PropertyDefinition" || parent.type === "AccessorProperty") return true;
  if (!isFunction(parent)) return runsAtSetUp(parent);
  return parent.parent.type === "MethodDefinition" && parent.parent.kind === "constructor";
}

/** Whether a call gives something with methods, such as an ORM or a repository, and so keeps what it was given. */
function makesService(file: File, call: Node): boolean {
  const { checker } = file;
  const type = file.typeOf(call);
  if (has(type, ["then"]) || checker.isArrayLikeType(type) || findValues(checker, type).length > 0) return false;
  if (variantsOf(checker, type).every(returnTypeOf)) return true;
  const members = type.getProperties();
  // A Date or a number has methods too, but is data.
  if (type.isUnion() || members.some(({ name }) => name === "valueOf")) return false;
  return members.some((member) => returnTypeOf(checker.getTypeOfSymbol(member)));
}

/** The call of a method that is reached from a node, as in `node.prepare(sql)` and `node.query.bind(node)`. */
function callThrough(node: Node): Node | undefined {
  const { parent } = node;
  if (parent?.type === "MemberExpression" && parent.object === node) return callThrough(parent);
  return parent?.type === "CallExpression" && parent.callee === node ? parent : undefined;
}

/** Goes out from the client to the largest expression that holds it. */
function holderOf(file: File, node: Node): Node {
  const outer = outermost(node);
  const { parent } = outer;
  switch (parent?.type) {
    case "Property":
      return parent.parent.type === "ObjectExpression" ? holderOf(file, parent.parent) : outer;
    case "ArrayExpression":
      return holderOf(file, parent);
    case "MemberExpression": {
      const call = callThrough(outer);
      return call && makesService(file, call) ? holderOf(file, call) : outer;
    }
    case "CallExpression":
    case "NewExpression":
      return parent.callee !== outer && makesService(file, parent) ? holderOf(file, parent) : outer;
    default:
      return outer;
  }
}

/** Whether a function is a step or the body of a transaction. */
function runsInTransaction(file: File, { parent }: FunctionNode): boolean {
  if (parent.type === "MethodDefinition") return isTransactionalMethod(file, parent);
  const call = methodCallOf(parent);
  if (!call) return false;
  const receiver = file.typeOf(call.receiver);
  return familyOf(file.checker, returnTypeOf(typeOfMember(file.checker, receiver, "of")) ?? receiver) === "Transactional";
}

/** The functions around a node, from the inside out, up to but without `limit`. */
function functionsAround(node: Node, limit?: FunctionNode): FunctionNode[] {
  const around = enclosingFunctionOf(node);
  return around && around !== limit ? [around, ...functionsAround(around, limit)] : [];
}

/** Whether a function leaves the one that made it: it is returned or stored, alone or in an object. */
function escapes(file: File, node: Node, followsVariable = true): boolean {
  const outer = outermost(node);
  const { parent } = outer;
  if (returnerOf(outer) || parent?.type === "MethodDefinition") return true;
  if (parent?.type === "AssignmentExpression") return parent.left.type === "MemberExpression";
  if (parent?.type === "Property") return escapes(file, parent.parent, followsVariable);

  const name = node.type === "FunctionDeclaration" ? node.id : parent?.type === "VariableDeclarator" ? parent.id : undefined;
  if (!followsVariable || !parent || name?.type !== "Identifier") return false;
  return !!file.variableOf(parent, name.name)?.reads.some((read) => escapes(file, read, false));
}

/** Whether a local variable is read later than the call that set it, or in a transaction that began since. */
function outlivesCall(file: File, name: Node): boolean {
  if (name.type !== "Identifier") return false;
  const { declaration, reads = [] } = file.variableOf(name, name.name) ?? {};
  const home = enclosingFunctionOf(name);
  if (!declaration || enclosingFunctionOf(declaration) !== home) return true;
  if (functionsAround(name).some((around) => runsInTransaction(file, around))) return false;

  return reads.some((read) => {
    const closures = functionsAround(read, home);
    const outerClosure = closures.at(-1);
    return closures.some((closure) => runsInTransaction(file, closure)) || (!!outerClosure && escapes(file, outerClosure));
  });
}

function isKept(file: File, client: Node): boolean {
  const holder = holderOf(file, client);
  const { parent } = holder;
  const atSetUp = runsAtSetUp(holder);
  switch (parent?.type) {
    case "PropertyDefinition":
    case "AccessorProperty":
    case "ExportDefaultDeclaration":
      return true;
    case "VariableDeclarator":
      return atSetUp || outlivesCall(file, parent.id);
    case "AssignmentExpression":
      return atSetUp || parent.left.type === "MemberExpression" || outlivesCall(file, parent.left);
    case "AssignmentPattern":
      return atSetUp || outlivesCall(file, parent.left);
    case "CallExpression":
      // The bare client is given to a function that may only query it. A service made of it is given to be kept.
      return atSetUp && (parent.callee.type === "Super" || (holder !== outermost(client) && !has(file.typeOf(parent), ["then"])));
    default:
      return false;
  }
}

/** Reports a manager's `client` that is read once and kept. */
export const noKeptClient = /* @__PURE__ */ defineRule({
  name: "no-kept-client",
  description: "Disallow keeping a manager's `client`, which is the running transaction's only at the moment it is read",
  messages,
  hasSuggestions: true,
  listen(file, report) {
    const check = (node: Node, manager: Node, isStored: () => boolean, replacement: { node: Node; text: string }) => {
      const type = file.typeOf(manager).getNonNullableType();
      if (!has(type, ["client", "begin", "commit", "rollback"]) || manager.type === "ThisExpression" || !isStored()) return;
      report(has(type, ["ambient"]) ? { node, messageId: "ambient", suggestion: replacement } : { node, messageId: "getter" });
    };

    return {
      MemberExpression(node: TSESTree.MemberExpression) {
        if (nameOf(node) !== "client") return;
        check(node, node.object, () => isKept(file, node), {
          node: node.property,
          text: node.computed ? '"ambient"' : "ambient",
        });
      },
      "ObjectPattern > Property"(node: TSESTree.Property) {
        if (nameOf(node) !== "client") return;
        const isStored = () => runsAtSetUp(node) || outlivesCall(file, node.value);
        check(node, node.parent, isStored, { node, text: `ambient: ${file.textOf(node.value)}` });
      },
    };
  },
});
