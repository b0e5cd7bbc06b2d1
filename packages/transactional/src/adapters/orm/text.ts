import { type Reading, readSql } from "../sql/statements.js";

/** Kysely's compiled query and Knex's raw one have `sql`. Drizzle's template has chunks, of which the literal ones have `value`. */
interface Raw {
  readonly sql?: unknown;
  readonly queryChunks?: unknown;
  readonly value?: unknown;
}

/** Guesses the text of an ORM's raw query. It compiles nothing, as that would run a user's callbacks a second time. */
export function textOf(query: unknown): string | undefined {
  if (typeof query === "string") return query;
  if (Array.isArray(query)) return "raw" in query ? query.join("?") : undefined;
  // Every field is optional, so any object will do.
  const { sql, queryChunks } = Object(query) as Raw;
  if (Array.isArray(queryChunks)) return queryChunks.map(textOfChunk).join("");
  return typeof sql === "string" ? sql : undefined;
}

function textOfChunk(chunk: Raw | undefined): string | undefined {
  if (chunk?.queryChunks) return textOf(chunk);
  return Array.isArray(chunk?.value) && typeof chunk.value[0] === "string" ? chunk.value[0] : "?";
}

/** A query's text is only a guess here. That is enough to ask the database a question, and too little to conclude from. */
export function guessAt(sql: string | undefined): Reading {
  const reading = readSql(sql ?? "SELECT 1", "unknown");
  const endings = [reading.ending, readSql(sql, "mysql").ending];
  return { ...reading, writes: true, ending: endings.includes("surely") || endings.includes("later") ? "later" : reading.ending };
}
