import { type Syntax, tokensOf, unclosed } from "./lexer.js";

/** Gives the tokens of each top-level statement of a text. The body of a routine or trigger is part of its statement. */
export function* statementsOf(sql: string, syntax: Syntax): Generator<string[], void> {
  let tokens: string[] = [];
  let depth = 0;
  let bodyStart: number | undefined;
  let isFirst = true;
  for (const token of tokensOf(sql, syntax)) {
    if (token === ";" && bodyStart === undefined) {
      if (tokens.length === 0) continue;
      yield tokens;
      tokens = [];
      depth = 0;
      isFirst = false;
      continue;
    }
    // The END of a CASE never stands where a statement would start.
    if (token === "end" && (tokens.length === bodyStart || tokens.at(-1) === ";")) bodyStart = undefined;
    if (token === "(") depth++;
    if (token === ")") depth--;
    tokens.push(token);
    if (depth === 0 && bodyStart === undefined && opensBody(tokens, syntax)) bodyStart = tokens.length;
  }
  // No server runs a statement that ends inside a quote. One comes of reading `'it\'s; late'` without escapes.
  if (tokens.length > 0 && (isFirst || tokens.at(-1) !== unclosed)) yield tokens;
}

/** MySQL's bodies need no reading: a statement that has one is already taken for able to commit. */
function opensBody(tokens: string[], { dialect }: Syntax): boolean {
  if (dialect === "postgres" && tokens.at(-1) === "atomic" && tokens.at(-2) === "begin")
    return /^create (?:or replace )?(?:function|procedure) /.test(headOf(tokens));
  if (dialect === "sqlite" && tokens.at(-1) === "begin")
    return /^(?:explain (?:query plan )?)?create (?:temp |temporary )?trigger /.test(headOf(tokens));
  return false;
}

/** Gives the first tokens of a statement, cut short and each with a space after it, for a pattern to match. */
export function headOf(tokens: string[]): string {
  let head = "";
  for (const token of tokens.slice(0, 6)) head += `${token.slice(0, 24)} `;
  return head;
}
