import Database from "better-sqlite3";
import fc from "fast-check";
import mysql from "mysql2/promise";
import pg from "pg";
import { expect, it, onTestFinished } from "vitest";
import { type Dialect, readMysqlStatement, readSql } from "../../../packages/transactional/src/adapters/sql/statements.js";
import { mariadb, postgres } from "./support/databases.js";
import { caught } from "./support/outcomes.js";

/** A real database, which says what a script did. */
interface Judge {
  run(sql: string): unknown;
  count(): Promise<number> | number;
}

const signs = ["'", "''", '"', "`", "\\", "\\'", "$$", "$a$", "/*", "*/", "--", "-- ", "#", "[", "]", "\n", "\r", " ", "é", ";"];
const phrases = ["; COMMIT; ", "; END; ", "; SELECT 1 ", "; DELETE FROM judged; ", "BEGIN ATOMIC"];
const noise = fc.array(fc.constantFrom(...signs, ...phrases, ...phrases), { maxLength: 4 }).map((parts) => parts.join(""));

/** Scripts of statements with noise in place of each `%`. Where the noise closes its quote or comment, what follows is code. */
function scripts(templates: string[]) {
  const statement = fc
    .tuple(fc.constantFrom(...templates), noise, noise)
    .map(([template, ...fillings]) => template.replace(/%/g, () => fillings.pop() ?? ""));
  return fc.array(statement, { minLength: 1, maxLength: 3 }).map((statements) => statements.join(";"));
}

const everywhere = ["SELECT '%'", "SELECT '%', '%'", 'SELECT 1 AS "a%"', "SELECT /*%*/ 1", "SELECT 1 -- %\n", "/* % */ COMMIT"];

async function expectAgreement(
  dialect: Dialect,
  judge: Judge,
  templates: string[],
  read = (sql: string) => readSql(sql, dialect),
) {
  const seen = { commits: 0, harmless: 0 };
  await judge.run("CREATE TEMPORARY TABLE judged (id INT)");
  const agrees = fc.asyncProperty(scripts([...everywhere, ...templates]), async (script) => {
    for (const sql of ["DELETE FROM judged", "BEGIN", "INSERT INTO judged VALUES (1)"]) await judge.run(sql);
    const failure = await caught(() => judge.run(script));
    const deleted = !failure && (await judge.count()) === 0;
    await caught(() => judge.run("ROLLBACK"));
    const committed = (await judge.count()) === 1;
    const { ending, writes } = read(script);

    if (committed) expect(ending).not.toMatch(/never|indirectly/);
    if (deleted) expect(writes).toBe(true);
    if (!failure && !deleted && /later|surely/.test(ending)) expect(committed).toBe(true);
    // Only a backslash and a comment that MySQL may run leave room for doubt.
    if (!failure && committed && !/\\|\/\*M?!/.test(script)) expect(ending).toMatch(/later|surely/);
    if (committed) seen.commits++;
    if (!failure && ending === "never") seen.harmless++;
  });
  await fc.assert(agrees, { seed: 12, numRuns: 400 });
  await judge.run("DROP TABLE judged");

  expect(seen.commits).toBeGreaterThan(5);
  expect(seen.harmless).toBeGreaterThan(20);
}

it.each(["on", "off"])("reads scripts as PostgreSQL does with standard_conforming_strings %s", async (setting) => {
  const client = new pg.Client(postgres.url());
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`SET standard_conforming_strings = ${setting}`);
  const judge = { run: (sql: string) => client.query(sql), count: async () => (await client.query("TABLE judged")).rows.length };

  await expectAgreement("postgres", judge, [
    ...["SELECT E'%'", "SELECT e'%'\n'%'", "SELECT $$%$$", "SELECT $a$%$a$", "SELECT 1 AS a$a$", "SELECT /* /*%*/ %*/ 1", "END"],
    "CREATE OR REPLACE FUNCTION pg_temp.f() RETURNS text BEGIN ATOMIC SELECT CASE WHEN true THEN '%' END; END",
  ]);
});

const onMysql = ['SELECT "%"', "SELECT 1 AS `a%`", "SELECT 1 #%\n", "SELECT 1--1", "SELECT 1 /*!, '%' */", "/*!40000 COMMIT */"];

it.each([
  ["", true],
  ["ANSI_QUOTES", true],
  ["NO_BACKSLASH_ESCAPES", true],
  ["", false],
])("reads scripts as MariaDB does with sql_mode %j and multipleStatements %s", async (mode, multipleStatements) => {
  const connection = await mysql.createConnection({ uri: mariadb.url(), multipleStatements });
  onTestFinished(() => connection.end());
  await connection.query("SET sql_mode = ?", [mode]);
  const judge = {
    run: (sql: string) => connection.query(sql),
    count: async () => (await connection.query<mysql.RowDataPacket[]>("SELECT id FROM judged"))[0].length,
  };

  await expectAgreement(
    "mysql",
    judge,
    [...onMysql, "SELECT 1 /*!999999 % */"],
    multipleStatements ? undefined : readMysqlStatement,
  );
});

it("knows which kinds of statement MariaDB commits for", async () => {
  const connection = await mysql.createConnection(mariadb.url());
  onTestFinished(() => connection.end());
  await connection.query("CREATE TEMPORARY TABLE judged (id INT)");
  // In this order each can succeed, and the last ones remove what the first ones made.
  const statements =
    `CREATE OR REPLACE TABLE tried (id INT); CREATE INDEX a ON tried (id); ALTER TABLE tried FORCE; TRUNCATE tried;
    ANALYZE TABLE tried; CHECK TABLE tried; OPTIMIZE TABLE tried; REPAIR TABLE tried; CHECKSUM TABLE tried; FLUSH STATUS;
    CACHE INDEX tried IN default; LOAD INDEX INTO CACHE tried; RESET QUERY CACHE; LOCK TABLES tried READ; UNLOCK TABLES;
    CREATE TEMPORARY TABLE brief SELECT 1 AS id; CREATE OR REPLACE TEMPORARY TABLE brief LIKE tried; ALTER TABLE brief FORCE;
    TRUNCATE brief; DROP TEMPORARY TABLE brief; CREATE TEMPORARY SEQUENCE counted; DROP TEMPORARY SEQUENCE counted;
    INSERT INTO tried VALUES (1); REPLACE tried VALUES (1); ANALYZE DELETE FROM tried; EXPLAIN DELETE FROM tried; DESC tried;
    VALUES (1); DO 1; SHOW CREATE TABLE tried; HELP 'commit'; USE mon; HANDLER tried OPEN; HANDLER tried CLOSE;
    PREPARE later FROM 'DROP TABLE tried'; DROP PREPARE later; GET DIAGNOSTICS @a = NUMBER; SIGNAL SQLSTATE '01000';
    SET NAMES utf8mb4; SET ROLE NONE; SET DEFAULT ROLE NONE; SET SESSION TRANSACTION READ WRITE; SET autocommit = 0;
    SET @a := 1, @@autocommit := 1; SET STATEMENT sql_mode = '' FOR TRUNCATE tried; SAVEPOINT a; BEGIN WORK; START TRANSACTION;
    COMMIT AND CHAIN; BACKUP LOCK tried; BACKUP UNLOCK; RENAME TABLE tried TO gone; DROP TABLE gone`.split(/;\s*/);

  for (const sql of statements) {
    for (const first of ["DELETE FROM judged", "BEGIN", "INSERT INTO judged VALUES (1)"]) await connection.query(first);
    await connection.query(sql);
    await connection.query("ROLLBACK");
    const committed = (await connection.query<mysql.RowDataPacket[]>("SELECT id FROM judged"))[0].length === 1;

    expect.soft(readMysqlStatement(sql).ending, sql).toMatch(committed ? /surely|maybe/ : /never|maybe/);
  }
});

it("reads scripts as SQLite does", async () => {
  const db = new Database(":memory:");
  const judge = { run: (sql: string) => db.exec(sql), count: () => db.prepare("SELECT id FROM judged").all().length };

  await expectAgreement("sqlite", judge, [
    ...["SELECT 1 AS [a%]", "SELECT 1 AS `a%`", "END"],
    "CREATE TEMP TRIGGER IF NOT EXISTS a AFTER UPDATE ON judged BEGIN SELECT CASE WHEN 1 THEN '%' END; END",
  ]);
});
