import { cached } from "./cache.js";
import { type Dialect, isName, runComment, type Syntax, syntaxesOf, tokensOf } from "./lexer.js";
import { headOf, statementsOf } from "./script.js";

export type { Dialect };

/**
 * Whether a text ends the transaction that it runs in.
 *
 * - `"never"`: it is known not to.
 * - `"indirectly"`: only through code that is kept on the server, as a plain CALL or EXECUTE runs.
 * - `"maybe"`: it is not known to be harmless.
 * - `"later"`: a statement after the first does, if the script gets that far.
 * - `"surely"`: its first statement does, and on MySQL even if that fails.
 */
export type Ending = "never" | "indirectly" | "maybe" | "later" | "surely";

/** What a text of SQL can do. Whatever is not known to be harmless counts as able to write and to commit. */
export interface Reading {
  /** It may write or lock. */
  readonly writes: boolean;
  /** A read-only transaction would refuse it, as far as its own words show. */
  readonly changes: boolean;
  /** It has only queries, inserts, updates and deletes. */
  readonly plain: boolean;
  readonly ending: Ending;
  /** Under some setting of the server it spells out a statement that ends the transaction, or its text is not known. */
  readonly namesEnd: boolean;
  /** It sets, releases or rolls back to a savepoint. */
  readonly savepoints: boolean;
  readonly rollsBackToSavepoint: boolean;
}

const read: Reading = {
  writes: false,
  changes: false,
  plain: true,
  ending: "never",
  namesEnd: false,
  savepoints: false,
  rollsBackToSavepoint: false,
};
const write: Reading = { ...read, writes: true, changes: true };
const harmless: Reading = { ...read, writes: true, plain: false };
const unknown: Reading = { ...write, plain: false, ending: "maybe" };
const unseen: Reading = { ...unknown, namesEnd: true };
const endings: Ending[] = ["never", "indirectly", "maybe", "later", "surely"];

const plainWrite = /^(?:insert|update|delete|replace|merge) /;
const query = /^(?:\( )*(?:select|with|values|table) /;
const toSavepoint = /^rollback (?:work |transaction (?:\S+ )?)?to /;
const ends = {
  postgres: /^(?:(?:commit|rollback) (?!prepared )|end |abort |prepare transaction (?!as |\( ))/,
  mysql: /^(?:commit |rollback |start transaction |begin (?:work )?$)/,
  sqlite: /^(?:commit|rollback|end) /,
};
const keepsTransaction = {
  postgres: /^(?:set|reset|show) /,
  mysql: /^(?:show|describe|desc|explain|do|use|prepare|deallocate|drop prepare|get|signal|handler|help) /,
  sqlite: /^(?:pragma|explain) /,
};
const mysqlCommits =
  /^(?:(?:create|drop) (?!(?:or replace )?temporary )|(?:alter|rename|truncate|grant|revoke|flush|lock|optimize|repair) |(?:analyze|check) (?:local |no_write_to_binlog )?tables? )/;
const mysqlWrites = /^(?:(?:create (?:or replace )?|drop )temporary tables? |load (?:data|xml) )/;
const mysqlSettingThatCommits = /autocommit|^(?:password|default|resource)$/i;

// Keywords and built-in functions. Any other name before a bracket may be a function that writes.
const harmlessBeforeBracket = new Set(
  "select from join on using where having and or not in exists any all as case when then else union intersect except distinct values"
    .concat(" cast count sum min max avg coalesce nullif lower upper now version")
    .split(" "),
);
// These are keywords only in their place. Elsewhere they can name a function.
const keywordAfter = new Map(Object.entries({ over: [")"], filter: [")"], by: ["order", "group", "partition"] }));
// Each of these is the server's own in one dialect, and could be a user's function in another.
const waits = { postgres: "pg_sleep", mysql: "sleep", sqlite: undefined };
const changingWords = new Set(["insert", "update", "delete", "merge", "nextval", "setval"]);
const lockingWords = new Set(["into", "for", "lock"]);

const readers: Partial<Record<Dialect, (sql: string) => Reading>> = {};

/** Tells what a text can do, under any of the server's settings. `undefined` stands for a text that the driver does not show. */
export function readSql(sql: string | undefined, dialect: Dialect): Reading {
  if (typeof sql !== "string") return unseen;
  return (readers[dialect] ??= cached((text) => readText(text, dialect, text.includes(";") ? Infinity : 1)))(sql);
}

const readOneStatement = /* @__PURE__ */ cached((sql) => readText(sql, "mysql", 1));

/** Reads a text for MySQL where it runs one statement only: it refuses the whole text if it finds a second. */
export const readMysqlStatement = (sql: string | undefined): Reading =>
  typeof sql === "string" ? readOneStatement(sql) : unseen;

function readText(sql: string, dialect: Dialect, maxStatements: number): Reading {
  return syntaxesOf(sql, dialect)
    .map((syntax) => readScript(sql, syntax, maxStatements))
    .reduce(either);
}

function readScript(sql: string, syntax: Syntax, maxStatements: number): Reading {
  const onlyHead = maxStatements === 1 ? `${String(tokensOf(sql, syntax).next().value)} ` : "";
  // This spares a bulk insert the reading of its rows.
  if (plainWrite.test(onlyHead)) return write;
  // The syntaxes run all such comments or none, where a server may run only some.
  if (syntax.runsComments && sql.split(/\/\*M?!/, 3).length === 3)
    return query.test(onlyHead) ? { ...read, writes: true } : unknown;
  let script: Reading | undefined;
  let count = 0;
  for (const tokens of statementsOf(sql, syntax)) {
    const reading = readStatement(syntax.runsComments ? tokens.filter((token) => token !== runComment) : tokens, syntax);
    script = script ? both(script, reading.ending === "surely" ? { ...reading, ending: "later" } : reading) : reading;
    if (++count === maxStatements) break;
  }
  return script ?? read;
}

function readStatement(tokens: string[], syntax: Syntax): Reading {
  const { dialect } = syntax;
  const head = headOf(tokens);
  if (tokens.length === 0) return read;
  if (plainWrite.test(head)) return write;
  if (query.test(head)) return readQuery(tokens, syntax);
  if (toSavepoint.test(head)) return { ...harmless, savepoints: true, rollsBackToSavepoint: true };
  if (/^(?:savepoint|release) /.test(head)) return { ...harmless, savepoints: true };
  if (ends[dialect].test(head)) return { ...harmless, ending: "surely", namesEnd: true };
  if (keepsTransaction[dialect].test(head)) return harmless;
  if (dialect === "mysql") return readMysqlOnly(tokens, head, syntax);
  return /^(?:call|execute) /.test(head) ? { ...harmless, ending: "indirectly" } : unknown;
}

function readMysqlOnly(tokens: string[], head: string, syntax: Syntax): Reading {
  if (mysqlCommits.test(head)) return { ...unknown, ending: "surely", namesEnd: true };
  if (mysqlWrites.test(head)) return { ...write, plain: false };
  if (/^analyze (?:format|select|with|insert|update|delete|replace) /.test(head))
    return { ...readQuery(tokens, syntax), plain: false };
  if (head.startsWith("execute immediate ")) return readImmediate(tokens[2] ?? "");
  if (/^(?:call|execute) /.test(head)) return { ...harmless, ending: "indirectly" };
  if (head.startsWith("set statement ")) {
    const inner = tokens.slice(outsideBrackets(tokens).indexOf("for") + 1);
    return inner[0] === "set" ? unknown : readStatement(inner, syntax);
  }
  if (head.startsWith("set ")) return setCommits(tokens) ? { ...harmless, ending: "maybe" } : harmless;
  return unknown;
}

/** Reads what EXECUTE IMMEDIATE is given. A literal may be only the start of the text, so it can show harm but not rule it out. */
function readImmediate(argument: string): Reading {
  const text = /^['"]/.test(argument) && !/^.\s*execute/i.test(argument) ? argument.slice(1, -1) : "";
  const { changes, savepoints, ending } = readSql(text, "mysql");
  return { ...harmless, changes, savepoints, ending: ending === "never" || ending === "indirectly" ? "indirectly" : "maybe" };
}

/** Looks at what a SET assigns to, and not at the values. */
function setCommits(tokens: string[]): boolean {
  let inValue = false;
  return outsideBrackets(tokens).some((token, index) => {
    if (token === "=" || token === ",") inValue = token === "=";
    const isUserVariable = tokens[index - 1] === "@" && tokens[index - 2] !== "@";
    return !inValue && !isUserVariable && mysqlSettingThatCommits.test(token);
  });
}

/** Blanks each token that is inside brackets. */
function outsideBrackets(tokens: string[]): string[] {
  let depth = 0;
  return tokens.map((token) => {
    if (token === "(") depth++;
    if (token === ")") depth--;
    return depth > 0 ? "" : token;
  });
}

function readQuery(tokens: string[], syntax: Syntax): Reading {
  let writes = false;
  for (const [index, token] of tokens.entries()) {
    const [before = "", after] = [tokens[index - 1], tokens[index + 1]];
    // MySQL has a string function that is called INSERT.
    if (changingWords.has(token) && !(token === "insert" && after === "(") && before !== ".") return write;
    if (token === "value" && before === "next" && after === "for") return write;
    writes ||= lockingWords.has(token) || token === "nextval" || (after === "(" && mayBeFunction(token, before, syntax));
  }
  return writes ? { ...read, writes } : read;
}

function mayBeFunction(token: string, before: string, { dialect }: Syntax): boolean {
  if (!isName(token)) return false;
  return (
    before === "." || !(harmlessBeforeBracket.has(token) || token === waits[dialect] || keywordAfter.get(token)?.includes(before))
  );
}

/** Joins the readings of two statements of a script. */
function both(one: Reading, other: Reading): Reading {
  return {
    writes: one.writes || other.writes,
    changes: one.changes || other.changes,
    plain: one.plain && other.plain,
    ending: endings.indexOf(one.ending) > endings.indexOf(other.ending) ? one.ending : other.ending,
    namesEnd: one.namesEnd || other.namesEnd,
    savepoints: one.savepoints || other.savepoints,
    rollsBackToSavepoint: one.rollsBackToSavepoint || other.rollsBackToSavepoint,
  };
}

/** Joins two readings of one text, of which only one is the server's. An end is certain only if they agree on it. */
function either(one: Reading, other: Reading): Reading {
  const joined = both(one, other);
  const disputed = one.ending !== other.ending && (joined.ending === "later" || joined.ending === "surely");
  return disputed ? { ...joined, ending: "maybe" } : joined;
}

/** Gives PostgreSQL's words for a transaction's settings, each with a space before it. The isolation is one of four checked values. */
export const postgresModes = ({ isolation, readOnly }: { isolation: string | undefined; readOnly: boolean }): string =>
  `${isolation ? ` ISOLATION LEVEL ${isolation.toUpperCase()}` : ""}${readOnly ? " READ ONLY" : ""}`;
