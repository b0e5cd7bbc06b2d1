import { describe, expect, it } from "vitest";
import { type Dialect, type Ending, postgresModes, readMysqlStatement, type Reading, readSql } from "./statements.js";

/** Checks that a flag is set for each of `yes` and for none of `no`. */
function expectToSplit(dialect: Dialect, flag: keyof Reading, yes: string[], no: string[]): void {
  expect([...yes, ...no].filter((sql) => readSql(sql, dialect)[flag])).toEqual(yes);
}

const endings: Record<Dialect, Partial<Record<Ending, string[]>>> = {
  postgres: {
    surely: [
      "COMMIT",
      ";end;",
      "abort",
      "rollback work",
      "ROLLBACK AND CHAIN",
      "PREPARE TRANSACTION 'x'",
      "-- a\r/* /* b */ c */ commit",
    ],
    later: [
      "SELECT 1; COMMIT; BEGIN",
      "SELECT 1 # 2; END",
      "SELECT a$b$; COMMIT; SELECT $b$$b$",
      "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END; END",
      "CREATE PROCEDURE p() BEGIN ATOMIC END; COMMIT",
      "CREATE FUNCTION f(begin atomic) RETURNS int RETURN 1; COMMIT",
      "SELECT begin atomic FROM t; COMMIT",
    ],
    maybe: [
      "CREATE OR REPLACE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1; SELECT 2; END",
      "DO $x$ BEGIN COMMIT; END $x$",
      "PREPARE transaction AS SELECT 1",
      "PREPARE q AS SELECT 1",
      "COMMIT PREPARED 'x'",
      String.raw`SELECT 'a\'; COMMIT; --'`,
      "ROLLBAC\u212a",
    ],
    indirectly: ["CALL p()", "EXECUTE q"],
    never: [
      "",
      "SELECT '; commit', \"; end\", $$; abort$$, $a$ $$; commit $a$, $1",
      String.raw`SELECT E'\'; commit --'`,
      "SELECT e'a'\n'\\'; commit --'",
      "SAVEPOINT a; rollback transaction to savepoint a; RELEASE a",
      "SET LOCAL a.b = 1",
      "/* commit */ SELECT 1",
    ],
  },
  mysql: {
    surely: [
      ...["# a\n commit", "CREATE TABLE t (a INT)", "drop view v", "TRUNCATE t", "LOCK TABLES t WRITE", "ANALYZE LOCAL TABLE t"],
      ...["-- a\n/* b */ # c\n commit", "/* a; b */ COMMIT", "ALTER TABLE t"],
      ...["BEGIN", "START TRANSACTION", "SET STATEMENT lock_wait_timeout = 1 FOR ALTER TABLE t FORCE", "/* /* */ COMMIT"],
    ],
    later: ["SELECT 1--1; DROP TABLE t", "SELECT $$; COMMIT; SELECT $$"],
    maybe: [
      ...["/*!40000 ALTER TABLE t FORCE */", "/*M!100000 COMMIT */", "/*!999999 SELECT */ /*!40000 COMMIT */"],
      ...["CREATE /*!32302 TEMPORARY */ TABLE t (a INT)", "BEGIN NOT ATOMIC SELECT 1; END", "UNLOCK TABLES", "XA END 'a'"],
      ...["SET @a = 1, @@session.`autocommit` = 1", "SET PASSWORD = ''", "EXECUTE IMMEDIATE 'DROP TABLE t'"],
      String.raw`SELECT 'a\'; COMMIT; -- '`,
    ],
    indirectly: ["CALL transfer('; commit');", "EXECUTE q USING @a", "EXECUTE IMMEDIATE 'DELETE FROM t'"],
    never: [
      ...[
        "UPDATE t SET a = '; create' /* ; lock */ -- ; drop\n# ; commit",
        "SELECT `; commit`; SELECT 2",
        "(SELECT 1) UNION (SELECT 2)",
      ],
      ...["SELECT /*!40001 SQL_NO_CACHE */ a /*!40001 , b */ FROM t", "/*!40000 UPDATE t SET a = 1 */", "SHOW WARNINGS"],
      ...[
        "SET STATEMENT max_statement_time = 1 FOR UPDATE t SET a = 1",
        "SET @password = (SELECT password FROM t), @a = @@autocommit",
      ],
      ...[
        "CREATE OR REPLACE TEMPORARY TABLE t (a INT)",
        "DROP PREPARE q",
        "ANALYZE SELECT 1",
        "LOAD DATA INFILE 'a' INTO TABLE t",
      ],
      ...["SELECT created", "SELECT 1;\n", "INSERT INTO calls VALUES (1)", "SAVEPOINT mon_1", "ROLLBACK TO SAVEPOINT mon_1"],
      String.raw`UPDATE t SET a = 'it\'s; create'`,
    ],
  },
  sqlite: {
    surely: ["END TRANSACTION", "rollback"],
    later: ["CREATE TRIGGER a AFTER INSERT ON t BEGIN SELECT 1; END; END", String.raw`SELECT '\'; COMMIT`],
    maybe: ["CREATE TEMP TRIGGER a AFTER INSERT ON t BEGIN SELECT CASE WHEN 1 THEN 1 END; END;"],
    never: ["SELECT [; commit], `; end`", "ROLLBACK TRANSACTION a TO b", "PRAGMA user_version"],
  },
  unknown: {
    surely: ["COMMIT"],
    maybe: ["END", "CREATE TABLE t (a INT)", "SELECT $$; COMMIT; SELECT $$", "SELECT 1 # 2; COMMIT"],
    indirectly: ["CALL p()"],
    never: ["UPDATE t SET a = '; create' /* ; lock */"],
  },
};

describe.each(Object.entries(endings))("on %s", (dialect, texts) => {
  it.each(Object.entries(texts))("knows the texts that end a transaction: %s", (ending, list) => {
    expect(list.filter((sql) => readSql(sql, dialect as Dialect).ending !== ending)).toEqual([]);
  });
});

it("takes a text that is not known for able to do anything", () => {
  expect(readSql(undefined, "postgres")).toMatchObject({ writes: true, changes: true, plain: false, ending: "maybe" });
});

it("reads only the first statement where MySQL runs no second", () => {
  const sql = String.raw`UPDATE t SET a = 'it\'s; create', b = 'it\'s'`;

  expect([readSql(sql, "mysql").ending, readMysqlStatement(sql).ending]).toEqual(["maybe", "never"]);
  expect(readMysqlStatement("DROP TABLE t;").ending).toBe("surely");
});

it("takes only a query of built-in functions for a read", () => {
  expectToSplit(
    "postgres",
    "writes",
    [
      ...[
        "INSERT INTO t VALUES (1)",
        "WITH gone AS (DELETE FROM t) SELECT 1",
        "SELECT 1; DELETE FROM t",
        "SELECT * INTO u FROM t",
      ],
      ...["SELECT * FROM t FOR SHARE", "SELECT nextval ('s')", "SELECT mine . count(1)", 'SELECT "max"(1)', "select créé($1)"],
      ...["SELECT écount(1)", "SELECT a$max(1)", "SELECT f/* */(1)", "SELECT f -- a\n(1)", "SELECT filter(1)", "VACUUM"],
      "SELECT * FROM t FOR UPDATE",
    ],
    [
      ...["select 1;", "/* report */ SELECT count(*) FILTER (WHERE a), (1 + 2) FROM t WHERE a IN (SELECT max(b) FROM u)"],
      ...["SELECT 'for f(1); delete' -- into", "WITH a AS (SELECT 1) SELECT * FROM a ORDER BY (1)"],
    ],
  );
  expectToSplit(
    "mysql",
    "writes",
    ["SELECT * FROM t LOCK IN SHARE MODE", "SELECT 1 /*! , f() */", "SELECT `f`()"],
    ["SELECT 1 # f()"],
  );
});

it("knows what a read-only transaction refuses", () => {
  expectToSplit(
    "mysql",
    "changes",
    [
      "REPLACE t VALUES (1)",
      "SELECT 1 FROM t FOR UPDATE",
      "SELECT NEXT VALUE FOR s",
      "DROP TABLE t",
      "EXECUTE IMMEDIATE 'DELETE FROM t'",
    ],
    [
      "SELECT f(), INSERT('a', 1, 1, 'b'), t.update INTO @a",
      "SELECT 1 FROM t LOCK IN SHARE MODE",
      "CALL p()",
      "SET @a = 1",
      "SHOW TABLES",
    ],
  );
});

it("takes only queries, inserts, updates and deletes for plain", () => {
  expectToSplit(
    "postgres",
    "plain",
    ["SELECT f(); DELETE FROM t", "MERGE INTO t"],
    ["SAVEPOINT a", "SET a = 1", "SELECT 1; CALL p()"],
  );
});

it("finds statements about savepoints", () => {
  expectToSplit("postgres", "savepoints", ["SELECT 1; SAVEPOINT a", "RELEASE a", "ROLLBACK TO a"], ["SELECT 'savepoint a'"]);
  expectToSplit(
    "postgres",
    "rollsBackToSavepoint",
    ["SELECT 1; ROLLBACK /* */ WORK TO a"],
    ["ROLLBACK -- rollback to a", "RELEASE a"],
  );
});

it.each([" ", "/* */", "(", "a ", "1, "])("reads a statement that repeats %j 500,000 times", (piece) => {
  const filler = piece.repeat(500_000);

  expect(readSql(`SELECT ${filler}`, "postgres")).toMatchObject({ writes: false, ending: "never" });
  expect(readSql(`${filler}SELECT 1`, "postgres").namesEnd).toBe(false);
  expect(readSql(`${filler};COMMIT`, "postgres").namesEnd).toBe(true);
});

it("writes PostgreSQL's modes", () => {
  expect(postgresModes({ isolation: undefined, readOnly: false })).toBe("");
  expect(postgresModes({ isolation: "repeatable read", readOnly: true })).toBe(" ISOLATION LEVEL REPEATABLE READ READ ONLY");
});
