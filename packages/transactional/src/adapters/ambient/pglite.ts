import { invoke } from "../sql/guard.js";
import { Loan } from "./loan.js";
import type { AmbientDriver, Route } from "./manager.js";
import { eachOf, type Members, overlay } from "./overlay.js";
import type { Place } from "./place.js";

const noRows = () => ({ rows: [], fields: [], affectedRows: 0 });

/** Sends a call of one of the methods that PGlite's database and its transaction share. */
function send(loan: Loan<object>, method: PropertyKey, args: unknown[]): unknown {
  const [first] = args;
  // A template with no values is its one text.
  const sql = method !== "sql" ? first : Array.isArray(first) && args.length === 1 ? (first[0] as unknown) : undefined;
  return loan.query(
    method === "listen" ? undefined : sql,
    (client) => invoke(client, method, args),
    method === "exec" ? () => [noRows()] : noRows,
  );
}

const shared = ["query", "exec", "sql", "listen"];

/** Is PGlite's `transaction`, as a savepoint. */
function transaction(place: Place<object>, work: (tx: object) => unknown): Promise<unknown> {
  const loan = new Loan(place, "postgres");
  let isClosed = false;
  const members: Members = {
    ...eachOf(
      shared,
      (method) =>
        (...args: unknown[]) =>
          send(loan, method, args),
    ),
    async rollback() {
      isClosed = true;
      await loan.rollBack();
    },
    get closed() {
      return isClosed;
    },
  };
  return loan.transaction({}, () => work(members)).finally(() => (isClosed = true));
}

function ambientDatabase<Database extends object>(database: Database, route: Route<object>): Database {
  // The database is its own connection, so a BEGIN on it is an ORM's, which the statements after it belong to.
  const loans = new WeakMap<object, Loan<object>>();
  function loanIn(place: Place<object>): Loan<object> {
    const loan = loans.get(place.client) ?? new Loan(place, "postgres");
    loans.set(place.client, loan);
    return loan;
  }
  const routed =
    (method: PropertyKey) =>
    (...args: unknown[]) => {
      const place = route();
      return place ? send(loanIn(place), method, args) : invoke(database, method, args);
    };
  return overlay(database, {
    ...eachOf(shared, routed),
    // Given no transaction, it would wait for the open one to end.
    unlisten(channel: unknown, callback: unknown, tx: unknown) {
      const place = tx ? undefined : route();
      const unlisten = (client: unknown) => invoke(database, "unlisten", [channel, callback, client]);
      return place ? place.query(unlisten) : unlisten(tx);
    },
    transaction(work: (tx: object) => unknown) {
      const place = route();
      return place ? transaction(place, work) : invoke(database, "transaction", [work]);
    },
  });
}

/** Describes the ambient client of a PGlite database. */
export const pgliteAmbient = <Client extends object, Database extends object>(
  database: Database,
): AmbientDriver<Client, Database> => ({
  dialect: "postgres",
  execute: (client, sql) => invoke(client, "exec", [sql]),
  ambient: (route) => ambientDatabase(database, route),
});
