import type { TSESTree } from "@typescript-eslint/types";
import type { Rule } from "eslint";
import type { Expression, Program } from "typescript";
import { findDrops, type Types } from "./dropped.js";
import type { Found } from "./kinds.js";

type Node = TSESTree.Node;

interface ParserServices {
  readonly program?: Program | null;
  readonly esTreeNodeToTSNodeMap: { get(node: Node): Expression };
}

const messages = {
  dropped: "This Result is dropped, so its error goes unseen. Return it, handle its error, or discard it with `void`.",
  unreturned: "This Result is made and dropped. Is a `return` missing?",
  unawaited: "This {{what}} is never awaited. Await it and use its Result, return it, or discard it with `void`.",
  unexecuted: "This {{what}} is never executed, so none of it runs. Call {{call}}, return it, or discard it with `void`.",
  listed: "Each {{what}} in this array is dropped. Combine them, use them one by one, or discard them with `void`.",
};

const callThatRuns = {
  Try: "`execute()`",
  Executable: "`execute()`",
  Transactional: "`withManager(manager).execute()`",
  Locker: "`withLock(lock).execute()`",
};

function explain({ kind, pending, listed, canFail }: Found): { messageId: keyof typeof messages; data?: Record<string, string> } {
  if (listed) return { messageId: "listed", data: { what: kind } };
  if (kind === "AsyncResult") return { messageId: "unawaited", data: { what: kind } };
  if (kind !== "Result") return { messageId: "unexecuted", data: { what: kind, call: callThatRuns[kind] } };
  if (pending) return { messageId: "unawaited", data: { what: "promise of a Result" } };
  return { messageId: canFail ? "dropped" : "unreturned" };
}

// ESLint's types know JavaScript's nodes only. The parser that has type information gives typescript-eslint's.
const forEslint = (node: Node) => node as unknown as Rule.Node;
const forParser = (listeners: Record<string, (node: never) => void>) => listeners as Rule.RuleListener;

/** Reports a dropped Result, an AsyncResult that is never awaited, and a recipe that is never executed. */
export const mustUse: Rule.RuleModule = {
  meta: {
    type: "problem",
    docs: { description: "Require that Results are used, AsyncResults awaited and recipes executed", recommended: true },
    schema: [],
    messages,
  },
  create(context) {
    // ESLint leaves the services untyped, as each parser has its own.
    const services = context.sourceCode.parserServices as ParserServices | undefined;
    if (!services?.program) {
      throw new TypeError(
        `must-use needs type information, and ${context.filename} has none. ` +
          "Parse it with typescript-eslint and set languageOptions.parserOptions.projectService, or turn the rule off for it.",
      );
    }
    const checker = services.program.getTypeChecker();
    const compilerNodeOf = (node: Node) => services.esTreeNodeToTSNodeMap.get(node);
    const types: Types = { checker, of: (node) => checker.getTypeAtLocation(compilerNodeOf(node)) };

    const discard = (expression: Node) => {
      for (const { node, value } of findDrops(types, expression)) context.report({ node: forEslint(node), ...explain(value) });
    };

    const isCallbackWithoutResult = (callback: Node) => {
      const signatures = checker.getContextualType(compilerNodeOf(callback))?.getNonNullableType().getCallSignatures() ?? [];
      return signatures.length > 0 && signatures.every((signature) => signature.getReturnType() === checker.getVoidType());
    };

    const isNeverRead = (declarator: TSESTree.VariableDeclarator) => {
      const [variable] = context.sourceCode.getDeclaredVariables(forEslint(declarator));
      if (!variable || declarator.id.type !== "Identifier" || variable.name.startsWith("_")) return false;
      const isShared = declarator.parent.parent.type === "ExportNamedDeclaration" || variable.scope.type === "global";
      return !isShared && !variable.references.some((reference) => reference.isRead());
    };

    return forParser({
      ExpressionStatement: (node: TSESTree.ExpressionStatement) => discard(node.expression),
      SequenceExpression: (node: TSESTree.SequenceExpression) => node.expressions.slice(0, -1).forEach(discard),
      ForStatement({ init, update }: TSESTree.ForStatement) {
        if (init && init.type !== "VariableDeclaration") discard(init);
        if (update) discard(update);
      },
      VariableDeclarator(node: TSESTree.VariableDeclarator) {
        if (node.init && isNeverRead(node)) discard(node.init);
      },
      ArrowFunctionExpression(node: TSESTree.ArrowFunctionExpression) {
        if (node.expression && isCallbackWithoutResult(node)) discard(node.body);
      },
    });
  },
};
