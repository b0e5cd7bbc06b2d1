import { Result } from "@mon/result";
import { Transactional, type Tx } from "@mon/transactional";
import { mysqlManager } from "@mon/transactional/mysql";
import type { PoolConnection as CallbackConnection } from "mysql2";
import mysql from "mysql2/promise";
import { expect, onTestFinished } from "vitest";
import { deadlock } from "../contract/conflicts.js";
import { mysqlPoolUse, mysqlTarget } from "../support/drivers.js";
import { boom, caught, errorOf, fail } from "../support/outcomes.js";
import { describeTarget, type World } from "../support/world.js";

type Client = mysql.PoolConnection;
type Act = (client: Client) => unknown;

/** Writes note 1, acts, writes note 2, and swallows the errors of the last two. */
async function around({ transact, write, notes }: World<Client>, act: Act, end: () => unknown = () => {}) {
  const hooks: string[] = [];
  const result = await transact(async (tx) => {
    tx.afterCommit(() => hooks.push("afterCommit"));
    tx.afterRollback(() => hooks.push("afterRollback"));
    await write(tx, 1);
    await caught(() => act(tx.client));
    await caught(() => write(tx, 2));
    end();
  });
  return { result, hooks, notes: await notes() };
}

const inTurn =
  (...statements: string[]): Act =>
  async (client) => {
    for (const sql of statements) await client.query(sql);
  };

/** The callback API, which the types take for another promise connection. */
const coreOf = (client: Client) => client.connection as unknown as CallbackConnection;

const unknown = { result: { error: { name: "CommitUnknownError" } }, hooks: [], notes: [1] };
const committed = { result: Result.ok(), hooks: ["afterCommit"], notes: [1, 2] };
const rolledBack = { result: { error: boom }, hooks: ["afterRollback"], notes: [] };

async function procedure({ observer }: World<Client>, body: string) {
  await observer.run(`CREATE OR REPLACE PROCEDURE routine(other INT) BEGIN ${body}; END`);
  onTestFinished(async () => void (await observer.run("DROP PROCEDURE routine")));
}

const noWaiting = "SET lock_wait_timeout = 0, innodb_lock_wait_timeout = 0";
const alter = "ALTER TABLE counters ADD more INT";
const lockCounter = "SELECT id FROM counters WHERE id = 1 FOR UPDATE";
const bumpOther = "UPDATE counters SET total = total + 1 WHERE id = ";

describeTarget(
  {
    ...mysqlTarget,
    name: "mysql2 with multipleStatements",
    open(url) {
      const pool = mysql.createPool({ uri: url, connectionLimit: 3, multipleStatements: true });
      const run = async (client: Client, sql: string) => (await client.query<mysql.RowDataPacket[]>(sql))[0];
      return { manager: mysqlManager(pool), twin: () => mysqlManager(pool), source: pool, run, ...mysqlPoolUse(pool) };
    },
  },
  {
    scripts(test) {
      const scripts: Record<string, Act> = {
        "a script that commits and begins again": inTurn("SELECT 1; COMMIT; BEGIN"),
        "the same, failing afterwards": inTurn("SELECT 1; COMMIT; BEGIN; SELECT missing"),
        "the same, with a savepoint": inTurn("SAVEPOINT mine; COMMIT; BEGIN; SELECT missing"),
        "a script that comes of a raw value": (client) => client.query("UPDATE counters SET total = ?", [mysql.raw("1; BEGIN")]),
        "a script under NO_BACKSLASH_ESCAPES": inTurn(
          "SET sql_mode = 'NO_BACKSLASH_ESCAPES'",
          String.raw`SELECT 'a\'; BEGIN; -- '`,
        ),
      };
      for (const [name, act] of Object.entries(scripts)) {
        test(`says that the outcome is unknown after ${name}`, [], async (world) => {
          expect(await around(world, act)).toMatchObject(unknown);
        });
      }

      test("rolls back after a script that fails before its COMMIT", [], async (world) => {
        expect(await around(world, inTurn("SELECT missing; COMMIT"), fail)).toMatchObject(rolledBack);
      });

      test("keeps a savepoint that a script sets", [], async (world) => {
        await procedure(world, "INSERT INTO notes VALUES (3)");

        expect(await around(world, inTurn("SAVEPOINT mine; CALL routine(0)", "ROLLBACK TO mine"))).toEqual(committed);
      });
    },
  },
);

describeTarget(mysqlTarget, {
  "hidden commits"(test) {
    const hidden: Record<string, Act> = {
      "EXECUTE IMMEDIATE": inTurn(`EXECUTE IMMEDIATE '${alter}'`),
      "EXECUTE IMMEDIATE of a variable": inTurn(`SET @text = '${alter}'`, "EXECUTE IMMEDIATE @text"),
      EXECUTE: inTurn(`PREPARE later FROM '${alter}'`, "EXECUTE later"),
      "SET STATEMENT": inTurn(`SET STATEMENT lock_wait_timeout = 0 FOR ${alter}`),
      "a versioned comment": inTurn(`/*!40000 ${alter} */`),
      "MariaDB's versioned comment": inTurn(`/*M!100000 ${alter} */`),
      "a compound statement": inTurn(`BEGIN NOT ATOMIC START TRANSACTION; ${lockCounter}; END`),
      "a raw value": (client) => client.query("?", [mysql.raw(alter)]),
      "a raw value with a name": (client) => client.query({ sql: ":text", namedPlaceholders: true }, { text: mysql.raw(alter) }),
      "a prepared statement": async (client) => (await client.prepare(alter)).execute([]),
      "the callback API": (client) => new Promise((done) => coreOf(client).query(`/*!40000 ${alter} */`, done)),
      "the callback API's BEGIN": (client) => new Promise((done) => coreOf(client).beginTransaction(done)),
      "the callback API's promise()": (client) => coreOf(client).promise().query("BEGIN"),
    };
    for (const [name, act] of Object.entries(hidden)) {
      test(`says that the outcome is unknown after a commit through ${name}`, [], async (world) => {
        await world.rival("BEGIN", lockCounter);

        expect(await around(world, (client) => client.query(noWaiting).then(() => act(client)))).toMatchObject(unknown);
      });
    }

    const before: Record<string, string[]> = {
      "": [],
      ", after a read of an Aria table": ["SELECT id FROM extra"],
      ", after a savepoint": ["SAVEPOINT mine"],
      ", with autocommit off": ["SET autocommit = 0"],
    };
    for (const [when, first] of Object.entries(before)) {
      const call = async (world: World<Client>, body: string, end?: () => unknown) => {
        await world.observer.run("CREATE TABLE extra (id INT) ENGINE = Aria");
        await world.rival("BEGIN", lockCounter);
        await procedure(world, body);
        return around(world, inTurn(noWaiting, ...first, "CALL routine(0)"), end);
      };

      for (const body of [`START TRANSACTION; ${lockCounter}`, "COMMIT AND CHAIN", alter]) {
        test(`sees the commit in a CALL of ${body}${when}`, [], async (world) => {
          expect(await call(world, body)).toMatchObject(unknown);
        });
      }

      test(`commits after a CALL that only meets a lock timeout${when}`, [], async (world) => {
        expect(await call(world, lockCounter)).toEqual(committed);
      });

      test(`rolls back what a CALL wrote${when}`, [], async (world) => {
        expect(await call(world, "INSERT INTO notes VALUES (3)", fail)).toMatchObject(rolledBack);
      });
    }

    test("lets a procedure roll back to its caller's savepoint", [], async (world) => {
      await procedure(world, "INSERT INTO notes VALUES (3); ROLLBACK TO mine");

      expect(await around(world, inTurn("SAVEPOINT mine", "CALL routine(0)"))).toEqual(committed);
    });

    test("commits after a CALL that reads an Aria table itself", [], async (world) => {
      await world.observer.run("CREATE TABLE extra (id INT) ENGINE = Aria");
      await procedure(world, "SELECT id FROM extra");
      const twice: Act = async (client) => {
        await inTurn("CALL routine(0)", "CALL routine(0)")(client);
        await client.query("INSERT INTO notes VALUES (3)");
      };

      expect(await around(world, twice)).toEqual({ ...committed, notes: [1, 2, 3] });
    });

    test("goes on after a failed statement that follows a read of an Aria table", [], async (world) => {
      await world.observer.run("CREATE TABLE extra (id INT) ENGINE = Aria");

      expect(await around(world, inTurn("SELECT id FROM extra", "INSERT INTO notes VALUES (1)"))).toEqual(committed);
    });

    test("sees a COMMIT on a connection that was taken from the pool's events", [], async (world) => {
      let taken!: CallbackConnection;
      (world.subject.source as mysql.Pool).pool.once("acquire", (connection) => (taken = connection));

      expect(await around(world, () => taken.promise().commit())).toMatchObject(unknown);
    });
  },

  deadlocks(test) {
    const collisions: Record<string, (other: number) => Act> = {
      "`; lock` in a comment": (other) => inTurn(`${bumpOther}${other} /* first; lock the row */`),
      "`; create` in a string": (other) => inTurn(`${bumpOther}${other} AND '; create' <> ''`),
      "`; drop` in a value with quotes": (other) => (client) =>
        client.query(`${bumpOther}? AND ? <> ''`, [other, "it's; drop 'it'"]),
      "SET STATEMENT": (other) => inTurn(`SET STATEMENT max_statement_time = 100 FOR ${bumpOther}${other}`),
      CALL: (other) => inTurn(`CALL routine(${other})`),
      "CALL, after a savepoint": (other) => inTurn("SAVEPOINT mine", `CALL routine(${other})`),
      EXECUTE: (other) => inTurn(`PREPARE later FROM '${bumpOther}${other}'`, "EXECUTE later"),
      "EXECUTE IMMEDIATE": (other) => inTurn(`EXECUTE IMMEDIATE '${bumpOther}${other}'`),
      "the callback API": (other) => (client) => new Promise((done) => coreOf(client).query(`${bumpOther}${other}`, done)),
    };
    for (const [name, collision] of Object.entries(collisions)) {
      test(`retries a deadlock in a statement with ${name}`, [], async (world) => {
        await procedure(world, `${bumpOther}other`);
        const collide = (tx: Tx, _: unknown, own: number) => collision(3 - own)(tx.client as Client);

        expect(await deadlock(world as World, collide, { retry: {} })).toMatchObject({ failures: [], committed: [1, 2] });
        expect(await world.totals()).toEqual([2, 2]);
      });
    }
  },

  "round trips"(test) {
    test("takes five for three plain statements, as code written by hand does", [], async ({ transact, proxy, totals }) => {
      const three = () =>
        transact(async ({ client }) => {
          await client.query("SELECT total FROM counters WHERE id = ? AND ? <> ''", [1, "it's; commit"]);
          await client.query(`${bumpOther}?`, [1]);
          await client.execute(`${bumpOther}?`, [2]);
        });
      await three();

      expect(await proxy.roundTrips(three)).toBe(5);
      expect(await proxy.roundTrips(() => transact((tx) => tx.client.query("DELETE FROM notes").then(fail)))).toBe(3);
      expect(await totals()).toEqual([2, 2]);
    });

    test("takes two more for a statement that may commit, and one for one that fails", [], async (world) => {
      await procedure(world, "DO 1");
      const tripsOf = (sql: string) => world.proxy.roundTrips(() => world.transact((tx) => caught(() => tx.client.query(sql))));
      await tripsOf("DO 1");

      expect([await tripsOf("DO 1"), await tripsOf("CALL routine(0)"), await tripsOf("SELECT missing")]).toEqual([3, 5, 4]);
    });

    test("reads what a pool's own queryFormat makes of a text", [], async ({ server }) => {
      const queryFormat = (sql: string) => (sql === "DELETE everything" ? "BEGIN" : sql);
      const pool = mysql.createPool({ uri: server.url(), queryFormat });
      const result = await Transactional.of((tx: Tx<Client>) => tx.client.query("DELETE everything"))
        .withManager(mysqlManager(pool))
        .execute();
      await pool.end();

      expect(errorOf(result).name).toBe("CommitUnknownError");
    });
  },
});
