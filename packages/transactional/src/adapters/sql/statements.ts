const leadingComments = /^(?:\s+|--[^\n]*|#[^\n]*|\/\*(?!M?!)[^]*?\*\/)*/;
const toSavepoint = /\brollback\s+(?:(?:work|transaction)\s+)?to\b/i;
// Keywords and built-in functions. Any other name before a bracket may be a function that writes.
const harmless =
  /^(?:select|from|join|on|using|where|and|or|not|in|exists|any|all|as|by|over|filter|cast|count|sum|min|max|avg|coalesce|lower|upper|now|)$/i;
const implicitCommit =
  /^(?:(?:create|drop)\b(?!\s+(?:or\s+replace\s+)?(?:temporary|prepare)\b)|(?:alter|rename|truncate|grant|revoke|flush|lock|optimize|repair)\b|(?:analyze|check)\s+(?:local\s+|no_write_to_binlog\s+)?tables?\b|start\s+transaction\b|begin\b(?!\s+not\s+atomic))/i;
const runsOtherStatements = /^(?:call|execute|begin|\/\*M?!)|^set\b[^]*autocommit|;\s*\S/i;

/** Gives a statement without the comments and spaces before its first word. */
const bodyOf = (sql: string): string => sql.replace(leadingComments, "");

/** Tells whether SQL has a `ROLLBACK TO` in it. */
export const rollsBackToSavepoint = (sql: string): boolean => toSavepoint.test(sql);

/** Tells whether a statement ends the transaction that it runs in, on every database. */
export function endsTransaction(sql: string): boolean {
  const body = bodyOf(sql);
  return (
    /^(?:commit|end|abort|prepare\s+transaction)\b/i.test(body) || (/^rollback\b/i.test(body) && !rollsBackToSavepoint(body))
  );
}

/** Tells whether MySQL commits before it runs a statement, and so even if the statement fails. */
export const commitsImplicitly = (sql: string): boolean => implicitCommit.test(bodyOf(sql));

/** Tells whether SQL spells out a statement that can commit. It reads no quotes, so it may see one that is not there. */
export const namesAnEnd = (sql: string): boolean =>
  [sql, ...sql.split(";")].some((statement) => endsTransaction(statement) || commitsImplicitly(statement));

/** Tells whether it is worth asking the database if the transaction has outlived this SQL. */
export const mayEnd = (sql: string): boolean => runsOtherStatements.test(bodyOf(sql)) || namesAnEnd(sql);

/** Tells whether a statement may write or lock. Anything but a plain SELECT may, and so may a statement whose text is unknown. */
export function mayWrite(sql: string | undefined): boolean {
  if (sql === undefined || !/^select\b/i.test(bodyOf(sql)) || /\b(?:into|for|lock)\b|;\s*\S/i.test(sql)) return true;
  return sql.split("(").some((before, index, parts) => index < parts.length - 1 && !harmless.test(lastWord(before.trimEnd())));
}

function lastWord(text: string): string {
  let start = text.length;
  while (start > 0 && /[\w."`]/.test(text.charAt(start - 1))) start--;
  return text.slice(start);
}

/** Gives PostgreSQL's words for a transaction's settings, each with a space before it. The isolation is one of four checked values. */
export const postgresModes = ({ isolation, readOnly }: { isolation: string | undefined; readOnly: boolean }): string =>
  `${isolation ? ` ISOLATION LEVEL ${isolation.toUpperCase()}` : ""}${readOnly ? " READ ONLY" : ""}`;
