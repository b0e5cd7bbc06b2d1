import { expect, it } from "vitest";
import { commitsImplicitly, endsTransaction, mayEnd, mayWrite, namesAnEnd, postgresModes } from "./statements.js";

/** Checks that `test` holds for each of `yes` and for none of `no`. */
function expectToSplit(test: (sql: string) => boolean, yes: string[], no: string[]): void {
  expect([...yes, ...no].filter(test)).toEqual(yes);
}

it("knows the statements that end a transaction, behind comments too", () => {
  expectToSplit(
    endsTransaction,
    ["COMMIT", "end;", "abort", "rollback work", "ROLLBACK AND CHAIN", "PREPARE TRANSACTION 'x'", "-- a\n/* b */ # c\n commit"],
    [
      "",
      "ROLLBACK TO mine",
      "rollback transaction to savepoint mine",
      "SELECT 'commit'",
      "/* commit */ SELECT 1",
      "PREPARE q AS SELECT 1",
    ],
  );
});

it("knows the statements before which MySQL commits", () => {
  expectToSplit(
    commitsImplicitly,
    [
      "CREATE TABLE t (a INT)",
      "drop view v",
      "ALTER TABLE t",
      "TRUNCATE t",
      "LOCK TABLES t WRITE",
      "ANALYZE LOCAL TABLE t",
      "BEGIN",
      "START TRANSACTION",
    ],
    [
      "CREATE TEMPORARY TABLE t",
      "CREATE OR REPLACE TEMPORARY TABLE t",
      "DROP PREPARE q",
      "ANALYZE SELECT 1",
      "BEGIN NOT ATOMIC END",
      "SELECT created",
    ],
  );
});

it("finds an end anywhere in a script", () => {
  expectToSplit(
    namesAnEnd,
    ["SELECT 1; COMMIT; SELECT 2", "SELECT 1; DROP TABLE t", "/* a; b */ COMMIT"],
    ["SELECT 1; SELECT 2", "SAVEPOINT a; ROLLBACK TO a", "CALL transfer()"],
  );
});

it("suspects whatever can run other statements", () => {
  expectToSplit(
    mayEnd,
    ["COMMIT", "CALL transfer()", "EXECUTE q", "SET @@autocommit = 1", "/*!50000 DROP TABLE t */", "SELECT 1; SELECT 2"],
    ["SELECT 1;\n", "INSERT INTO calls VALUES (1)", "SET @a = 1", "SAVEPOINT mon_1", "ROLLBACK TO SAVEPOINT mon_1"],
  );
});

it("takes only a plain SELECT for a read", () => {
  expectToSplit(
    mayWrite,
    [
      ...[
        "INSERT INTO t VALUES (1)",
        "WITH gone AS (DELETE FROM t) SELECT 1",
        "SELECT 1; DELETE FROM t",
        "SELECT * INTO u FROM t",
      ],
      ...[
        "SELECT * FROM t FOR UPDATE",
        "SELECT * FROM t LOCK IN SHARE MODE",
        "SELECT nextval ('s')",
        "SELECT mine.count(1)",
        'SELECT "max"(1)',
      ],
    ],
    ["select 1;", "/* report */ SELECT count(*), (1 + 2) FROM t WHERE a IN (SELECT max(b) FROM u)"],
  );
  expect(mayWrite(undefined)).toBe(true);
});

it.each([" ", "/* */", "(", "a ", "1, "])("reads a statement that repeats %j 500,000 times", (piece) => {
  const filler = piece.repeat(500_000);

  expect([mayWrite(`SELECT ${filler}`), mayEnd(`${filler}SELECT 1`), mayEnd(`${filler};COMMIT`)]).toEqual([false, false, true]);
});

it("writes PostgreSQL's modes", () => {
  expect(postgresModes({ isolation: undefined, readOnly: false })).toBe("");
  expect(postgresModes({ isolation: "repeatable read", readOnly: true })).toBe(" ISOLATION LEVEL REPEATABLE READ READ ONLY");
});
