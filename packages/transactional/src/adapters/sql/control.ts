import type { Isolation } from "../../transaction/options.js";
import { cached } from "./cache.js";
import { type Dialect, isName, lowerCase, runComment, type Syntax, syntaxesOf, tokensOf } from "./lexer.js";

/** A statement that starts, sets up or ends a transaction or a savepoint. A setting that it does not name is `undefined`. */
export type Control =
  | { readonly kind: "begin" | "set"; readonly isolation: Isolation | undefined; readonly readOnly: boolean | undefined }
  | { readonly kind: "commit" | "rollback" }
  | { readonly kind: "savepoint" | "release" | "rollback to"; readonly name: string };

const firstWords = new Set(["begin", "start", "set", "commit", "end", "rollback", "abort", "savepoint", "release"]);
const maxTokens = 24;

const opening =
  /^(?:begin(?: deferred| immediate| exclusive)?(?: work| transaction)?|start transaction|(set)(?: local)? transaction)(?= |$)/;
const mode =
  / (?:, )?(?:isolation level (read uncommitted|read committed|repeatable read|serializable)|read (only|write)|(?:not )?deferrable|with consistent snapshot)/g;
const ending = /^(?:(commit|end)|rollback|abort)(?: work| transaction)?(?: and no chain)?(?: no release)?$/;
const beforeName = /^(?:(savepoint)|(release)(?: savepoint)?|rollback(?: work| transaction)? to(?: savepoint)?)$/;

const readers: Partial<Record<Dialect, (sql: string) => Control | null>> = {};

/** Recognises a text that is exactly one such statement, apart from comments and semicolons. */
export function readControl(sql: string | undefined, dialect: Dialect): Control | undefined {
  if (typeof sql !== "string") return undefined;
  return (readers[dialect] ??= cached((text) => agreedControl(text, dialect) ?? null))(sql) ?? undefined;
}

function agreedControl(sql: string, dialect: Dialect): Control | undefined {
  const [control, ...others] = syntaxesOf(sql, dialect).map((syntax) => controlOf(shortStatement(sql, syntax), syntax));
  return others.every((other) => other?.kind === control?.kind) ? control : undefined;
}

/** Gives the tokens of the text's only statement, or none as soon as it cannot be one that controls a transaction. */
function shortStatement(sql: string, syntax: Syntax): string[] {
  const tokens: string[] = [];
  let isOver = false;
  for (const token of tokensOf(sql, syntax)) {
    if (token === ";") isOver = tokens.length > 0;
    else if (isOver || tokens.length === maxTokens || !firstWords.has(tokens[0] ?? token)) return [];
    else if (token !== runComment) tokens.push(token);
  }
  return tokens;
}

function controlOf(tokens: string[], syntax: Syntax): Control | undefined {
  if (tokens.length === 0) return undefined;
  const text = tokens.join(" ");

  const opened = opening.exec(text);
  if (opened) return withModes(opened[1] ? "set" : "begin", text.slice(opened[0].length));

  const ended = ending.exec(text);
  if (ended && syntax.dialect === "mysql" && /^(?:end|abort)/.test(text)) return undefined;
  if (ended) return { kind: ended[1] ? "commit" : "rollback" };

  const named = beforeName.exec(tokens.slice(0, -1).join(" "));
  const name = tokens.at(-1) ?? "";
  if (!named || !isName(name)) return undefined;
  if (named[1]) return { kind: "savepoint", name: nameOf(name, syntax) };
  return { kind: named[2] ? "release" : "rollback to", name: nameOf(name, syntax) };
}

function withModes(kind: "begin" | "set", modes: string): Control | undefined {
  if (modes.replace(mode, "") !== "" || (kind === "set" && modes === "")) return undefined;
  let isolation: Isolation | undefined;
  let readOnly: boolean | undefined;
  for (const [, level, access] of modes.matchAll(mode)) {
    // The pattern has only the four levels.
    if (level) isolation = level as Isolation;
    if (access) readOnly = access === "only";
  }
  return { kind, isolation, readOnly };
}

/** Only PostgreSQL keeps the case of a name in quotes. */
function nameOf(token: string, { dialect }: Syntax): string {
  const quote = token.charAt(0);
  if (!"'\"`[".includes(quote)) return token;
  const name = token.slice(1, -1).replaceAll(quote + quote, quote);
  return dialect === "postgres" ? name : lowerCase(name);
}
