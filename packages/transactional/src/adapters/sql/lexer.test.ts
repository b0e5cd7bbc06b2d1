import { expect, it } from "vitest";
import { type Dialect, syntaxesOf, tokensOf } from "./lexer.js";
import { readSql } from "./statements.js";

const tokens = (sql: string, dialect: Dialect) => syntaxesOf(sql, dialect).map((syntax) => [...tokensOf(sql, syntax)]);

it("gives words in lower case, quotes as written, and no comments", () => {
  expect(tokens(`SELECT/* a /* b */ */Créé("A""b", $1, $x$'$x$)-- c`, "postgres")).toEqual([
    ["select", "créé", "(", '"A""b"', ",", "$", "1", ",", "$x$'$x$", ")"],
  ]);
});

it("reads a backslash under each setting of the server", () => {
  expect(tokens(String.raw`'\'' "\""`, "mysql")).toEqual([
    [String.raw`'\''`, String.raw`"\""`],
    [String.raw`'\''`, "<unclosed>"],
    ["<unclosed>"],
  ]);
});

// A reader that went over the text again for each piece would take hours over these.
it("finds the COMMIT at the end of a 10 MB script", () => {
  const statement = `INSERT INTO notes VALUES (1, '${"it''s; commit ".repeat(20)}'); -- the next; end\n`;

  expect(readSql(`${statement.repeat(10_000_000 / statement.length)}COMMIT`, "postgres").ending).toBe("later");
});

it.each([
  ["postgres", "SELECT ", "("],
  ["postgres", "SELECT ", "/*"],
  ["postgres", "SELECT ", "$a "],
  ["postgres", "SELECT $a$", "$"],
  ["postgres", "CREATE FUNCTION f() ", "begin atomic end "],
  ["mysql", "SET ", "a,"],
  ["mysql", "", "SET STATEMENT a = 1 FOR "],
  ["mysql", "", "EXECUTE IMMEDIATE '"],
  ["mysql", "SELECT ", "/*!*/"],
  ["sqlite", "CREATE TRIGGER a BEGIN ", ";"],
] as const)("reads half a megabyte on %s of %j and then %j again and again", (dialect, start, piece) => {
  expect(readSql(start + piece.repeat(500_000 / piece.length), dialect).ending).toMatch(/never|indirectly|maybe/);
});
