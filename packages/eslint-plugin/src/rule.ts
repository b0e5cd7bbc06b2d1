import type { TSESTree } from "@typescript-eslint/types";
import type { Rule, Scope } from "eslint";
import type { CallExpression, Expression, Program, Signature, Type, TypeChecker } from "typescript";

type Node = TSESTree.Node;

/** What a rule asks about the file that is being linted. */
export interface File {
  readonly checker: TypeChecker;
  typeOf(node: Node): Type;
  /** The type that the place of an expression asks for, less `null` and `undefined`. */
  expectedTypeOf(node: Node): Type | undefined;
  signatureOf(call: TSESTree.CallExpression): Signature | undefined;
  textOf(node: Node): string;
  /** The variable that a name stands for at a node. */
  variableOf(node: Node, name: string): Variable | undefined;
}

/** A variable of the file. */
export interface Variable {
  /** Its name, where it is declared. A global has none. */
  readonly declaration: TSESTree.Identifier | undefined;
  readonly reads: readonly Node[];
  readonly isReassigned: boolean;
  /** Other files can read it. */
  readonly isShared: boolean;
}

/** A change that an editor offers: `text` in place of `node`. */
export interface Suggestion {
  readonly node: Node;
  readonly text: string;
}

/** A mistake, as a rule reports it. */
export interface Problem<MessageId> {
  readonly node: Node;
  readonly messageId: MessageId;
  readonly data?: Record<string, string>;
  readonly suggestion?: Suggestion | undefined;
}

/** Functions to call for the nodes of each type. */
export type Listeners = Record<string, (node: never) => void>;

interface Definition<MessageId extends string> {
  readonly name: string;
  readonly description: string;
  readonly messages: Record<MessageId, string>;
  readonly hasSuggestions?: boolean;
  listen(file: File, report: (problem: Problem<MessageId>) => void): Listeners;
}

interface ParserServices {
  readonly program?: Program | null;
  readonly esTreeNodeToTSNodeMap: { get(node: Node): Expression };
}

// ESLint's types know JavaScript's nodes only. The parser that has type information gives typescript-eslint's.
const forEslint = (node: Node) => node as unknown as Rule.Node;
const fromEslint = (node: object) => node as TSESTree.Identifier;

function describeVariable({ identifiers: [name], references, defs, scope }: Scope.Variable): Variable {
  const statements = defs.map(({ node, parent }) => fromEslint(parent ?? (node as object)));
  const isExported = statements.some(({ parent }) => parent.type === "ExportNamedDeclaration");
  return {
    declaration: name && fromEslint(name),
    reads: references.filter((reference) => reference.isRead()).map(({ identifier }) => fromEslint(identifier)),
    isReassigned: references.some((reference) => reference.isWrite() && !reference.init),
    isShared: scope.type === "global" || (scope.type === "module" && isExported && defs[0]?.type !== "Parameter"),
  };
}

function fileOf(ruleName: string, { sourceCode, filename }: Rule.RuleContext): File {
  // ESLint leaves the services untyped, as each parser has its own.
  const services = sourceCode.parserServices as ParserServices | undefined;
  if (!services?.program) {
    throw new TypeError(
      `${ruleName} needs type information, and ${filename} has none. ` +
        "Parse it with typescript-eslint and set languageOptions.parserOptions.projectService, or turn the rule off for it.",
    );
  }
  const checker = services.program.getTypeChecker();
  const compilerNodeOf = (node: Node) => services.esTreeNodeToTSNodeMap.get(node);

  return {
    checker,
    typeOf: (node) => checker.getTypeAtLocation(compilerNodeOf(node)),
    expectedTypeOf: (node) => checker.getContextualType(compilerNodeOf(node))?.getNonNullableType(),
    // The parser maps a call to a call.
    signatureOf: (call) => checker.getResolvedSignature(compilerNodeOf(call) as CallExpression),
    textOf: (node) => sourceCode.getText(forEslint(node)),
    variableOf(node, name) {
      for (let scope: Scope.Scope | null = sourceCode.getScope(forEslint(node)); scope; scope = scope.upper) {
        const variable = scope.set.get(name);
        if (variable) return describeVariable(variable);
      }
      return undefined;
    },
  };
}

/** Makes an ESLint rule that needs type information and has no options. */
export function defineRule<MessageId extends string>(definition: Definition<MessageId>): Rule.RuleModule {
  const { name, description, messages, hasSuggestions = false } = definition;
  return {
    meta: {
      type: "problem",
      docs: { description, recommended: true },
      schema: [],
      hasSuggestions,
      messages: hasSuggestions ? { ...messages, replace: "Write `{{text}}`." } : messages,
    },
    create(context) {
      const offer = ({ node, text }: Suggestion): Rule.SuggestionReportDescriptor => ({
        messageId: "replace",
        data: { text },
        fix: (fixer) => fixer.replaceText(forEslint(node), text),
      });
      const listeners = definition.listen(fileOf(name, context), ({ node, messageId, data, suggestion }) =>
        context.report({ node: forEslint(node), messageId, data, suggest: suggestion ? [offer(suggestion)] : [] }),
      );
      // Each listener takes the parser's node of the type that it is named after.
      return listeners as Rule.RuleListener;
    },
  };
}
