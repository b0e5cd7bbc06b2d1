import type { TSESTree } from "@typescript-eslint/types";
import { expectsNothing, findDrops, worstOf } from "../dropped.js";
import { type Found, isAsyncIterable, isRecipe } from "../kinds.js";
import { defineRule } from "../rule.js";

type Node = TSESTree.Node;

const messages = {
  dropped: "This Result is dropped, so its error goes unseen. Return it, handle its error, or discard it with `void`.",
  unreturned: "This Result is made and dropped. Is a `return` missing?",
  unawaited: "This {{what}} is never awaited. Await it and use its Result, return it, or discard it with `void`.",
  unexecuted:
    "This {{what}} is never executed, so none of it runs. Call {{call}}, or hand it to a recipe with `flatMap` or `yield*`.",
  unread: "This stream is never read, so none of it runs. Read it with `for await`.",
  listed: "Each {{what}} in this collection {{advice}}.",
};

const callThatRuns = {
  Try: "`execute()`",
  AsyncTry: "`execute()`",
  Executable: "`execute()`",
  Transactional: "`withManager(manager).execute()`",
  Locker: "`withLock(lock).execute()`",
};

function explain({ kind, pending, listed, canFail }: Found): { messageId: keyof typeof messages; data?: Record<string, string> } {
  if (listed) {
    const advice = isRecipe(kind)
      ? `is never executed, so none of it runs. Call ${callThatRuns[kind]} on each, or \`yield*\` each in a \`gen\``
      : "is dropped. Combine them with `all`, use them one by one, or discard them with `void`";
    return { messageId: "listed", data: { what: kind, advice } };
  }
  if (kind === "AsyncResult") return { messageId: "unawaited", data: { what: kind } };
  if (kind !== "Result") return { messageId: "unexecuted", data: { what: kind, call: callThatRuns[kind] } };
  if (pending) return { messageId: "unawaited", data: { what: "promise of a Result" } };
  return { messageId: canFail ? "dropped" : "unreturned" };
}

/** Reports a dropped Result, an AsyncResult that is never awaited, and a recipe that is never executed. */
export const mustUse = /* @__PURE__ */ defineRule({
  name: "must-use",
  description: "Require that Results are used, AsyncResults awaited and recipes executed",
  messages,
  listen(file, report) {
    const discard = (expression: Node) => {
      for (const { node, values } of findDrops(file, expression)) {
        const value = worstOf(values);
        if (!value) continue;
        const isStream = value.listed && value.kind === "Result" && isAsyncIterable(file.typeOf(node));
        report(isStream ? { node, messageId: "unread" } : { node, ...explain(value) });
      }
    };

    const isNeverRead = (name: Node) => {
      if (name.type !== "Identifier" || name.name.startsWith("_")) return false;
      const variable = file.variableOf(name, name.name);
      return !!variable && !variable.isShared && variable.reads.length === 0;
    };

    return {
      ExpressionStatement: (node: TSESTree.ExpressionStatement) => discard(node.expression),
      SequenceExpression: (node: TSESTree.SequenceExpression) => node.expressions.slice(0, -1).forEach(discard),
      ForStatement({ init, update }: TSESTree.ForStatement) {
        if (init && init.type !== "VariableDeclaration") discard(init);
        if (update) discard(update);
      },
      VariableDeclarator(node: TSESTree.VariableDeclarator) {
        // The variable of a `for…of` has no initializer, and is given each element.
        const value = node.parent.parent.type === "ForOfStatement" ? (node.init ?? node.id) : node.init;
        if (value && isNeverRead(node.id)) discard(value);
      },
      ArrowFunctionExpression(node: TSESTree.ArrowFunctionExpression) {
        if (node.expression && expectsNothing(file, node)) discard(node.body);
      },
    };
  },
});
