/** The database that SQL is meant for. Where that is `"unknown"`, a text is read as each of the others would. */
export type Dialect = "postgres" | "mysql" | "sqlite" | "unknown";

/** One way in which a server reads text. A dialect has several, as they depend on settings that mon cannot see. */
export interface Syntax {
  readonly dialect: Exclude<Dialect, "unknown">;
  /** The quotes inside which a backslash takes the next character with it. */
  readonly escapesIn: string;
  /** MySQL runs what is in a `/*!` comment, unless that names a later version. */
  readonly runsComments: boolean;
}

/** The token for the start of a comment that is run. */
export const runComment = "/*!";
/** The last token of a text that ends inside a quote. */
export const unclosed = "<unclosed>";

const quotes = { postgres: `'"`, mysql: "'\"`[", sqlite: "'\"`[" };
// The default comes first. The others are standard_conforming_strings = off, ANSI_QUOTES and NO_BACKSLASH_ESCAPES.
const escapes = { postgres: ["", "'"], mysql: [`'"`, "'", ""], sqlite: [""] };

const word = /[\w$\u0080-\uffff]+/y;
const dollarTag = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y;
const runCommentStart = /\/\*M?!\d{0,6}/y;
const restOfLine = { postgres: /[^\n\r]*/y, mysql: /[^\n]*/y, sqlite: /[^\n]*/y };

/** Gives the syntaxes of a dialect that could read this text differently, and so for most texts one. */
export function syntaxesOf(sql: string, dialect: Dialect): Syntax[] {
  if (dialect === "unknown") return (["postgres", "mysql", "sqlite"] as const).flatMap((known) => syntaxesOf(sql, known));
  const settings = sql.includes("\\") ? escapes[dialect] : [""];
  const versions = dialect === "mysql" && /\/\*M?!/.test(sql) ? [true, false] : [false];
  return settings.flatMap((escapesIn) => versions.map((runsComments) => ({ dialect, escapesIn, runsComments })));
}

/** Gives a text's words in lower case, its quoted parts as they are written, and each other sign by itself, but no comments. */
export function* tokensOf(sql: string, { dialect, escapesIn, runsComments }: Syntax): Generator<string, void> {
  let inRunComment = false;
  // PostgreSQL's E'…' has escapes, and so has a string that continues it on the next line.
  let extended = false;
  for (let start = 0, end; start < sql.length; start = end) {
    const first = sql.charAt(start);
    if (first <= " ") {
      end = start + 1;
    } else if (runsComments && (end = endOfMatch(runCommentStart, sql, start)) > start) {
      inRunComment = true;
      yield runComment;
    } else if (inRunComment && sql.startsWith("*/", start)) {
      inRunComment = false;
      end = start + 2;
    } else if ((end = endOfComment(sql, start, dialect)) > start) {
      continue;
    } else if (quotes[dialect].includes(first)) {
      extended &&= first === "'";
      end = endOfQuote(sql, start, extended || escapesIn.includes(first));
      yield end > sql.length ? unclosed : sql.slice(start, end);
    } else if (first === "$" && dialect === "postgres") {
      extended = false;
      end = endOfDollarQuote(sql, start);
      yield end > sql.length ? unclosed : sql.slice(start, end);
    } else {
      end = Math.max(endOfMatch(word, sql, start), start + 1);
      const token = lowerCase(sql.slice(start, end));
      extended = dialect === "postgres" && token === "e" && sql.charAt(end) === "'";
      yield token;
    }
  }
}

/** Folds ASCII letters only, as the servers do for keywords. */
export const lowerCase = (text: string): string =>
  /[\u0080-\uffff]/.test(text) ? text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()) : text.toLowerCase();

/** Tells a word, or a name or string in quotes, from a sign. */
export const isName = (token: string): boolean => /^[\w$\u0080-\uffff'"`[]/.test(token) && token !== "[";

// Each of these gives the index after what starts at `start`, which is `start` itself if no such thing does.

function endOfMatch(pattern: RegExp, sql: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(sql) ? pattern.lastIndex : start;
}

function endOfComment(sql: string, start: number, dialect: Syntax["dialect"]): number {
  if (sql.startsWith("/*", start)) {
    if (dialect === "postgres") return endOfBlockComment(sql, start, Infinity);
    // A comment that MySQL skips for its version may have one other inside it.
    return endOfBlockComment(sql, start, dialect === "mysql" && endOfMatch(runCommentStart, sql, start) > start ? 2 : 1);
  }
  const dashes = sql.startsWith("--", start);
  // To MySQL, `1--1` is a subtraction.
  const opens =
    dialect === "mysql" ? sql.charAt(start) === "#" || (dashes && !/[^\0- \x7f]/.test(sql.charAt(start + 2))) : dashes;
  return opens ? endOfMatch(restOfLine[dialect], sql, start) : start;
}

function endOfBlockComment(sql: string, start: number, maxDepth: number): number {
  let at = start + 2;
  for (let depth = 1; depth > 0 && at < sql.length;) {
    const closes = sql.startsWith("*/", at);
    const opens = depth < maxDepth && sql.startsWith("/*", at);
    if (closes) depth--;
    if (opens) depth++;
    at += closes || opens ? 2 : 1;
  }
  return at;
}

/** For a quote that is never closed, it gives more than the text's length. SQLite refuses the `]]` that MariaDB reads as one. */
function endOfQuote(sql: string, start: number, hasEscapes: boolean): number {
  const open = sql.charAt(start);
  const close = open === "[" ? "]" : open;
  for (let at = start + 1; at < sql.length; at++) {
    const sign = sql.charAt(at);
    if (sign === close && sql.charAt(at + 1) !== close) return at + 1;
    if (sign === close || (sign === "\\" && hasEscapes)) at++;
  }
  return Infinity;
}

/** A dollar that opens no quote, as in `$1`, is a token by itself. */
function endOfDollarQuote(sql: string, start: number): number {
  const tag = sql.slice(start, endOfMatch(dollarTag, sql, start));
  if (!tag) return start + 1;
  const close = sql.indexOf(tag, start + tag.length);
  return close < 0 ? Infinity : close + tag.length;
}
