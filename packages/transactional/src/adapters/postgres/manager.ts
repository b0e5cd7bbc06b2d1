import type { AmbientManager, DriverManager } from "../../transaction/manager.js";
import { withAmbient } from "../ambient/manager.js";
import { sourceOf } from "../ambient/overlay.js";
import { ownPlace } from "../ambient/own-place.js";
import { notYours } from "../sql/guard.js";
import { Session } from "../sql/session.js";
import { checkDriver, sessionManager } from "../sql/session-manager.js";
import { postgresModes } from "../sql/statements.js";
import { TextWatcher } from "../sql/text-watcher.js";
import { ambientSql } from "./ambient.js";
import { type MakeClient, PostgresConnection } from "./connection.js";
import type { DriverSql, PostgresClient, PostgresSql } from "./driver.js";
import { lease3 } from "./lease-3.js";
import { lease4 } from "./lease-4.js";
import { nesting, unavailable } from "./nesting.js";
import { dispatchKey, standIn } from "./stand-in.js";

function managerOf(sql: DriverSql): AmbientManager<DriverSql> {
  const lease = "canceller" in sql.unsafe("") ? lease3 : lease4;
  const makeClient: MakeClient<DriverSql> = (dispatch, gate) => {
    const client: DriverSql = standIn(
      sql,
      { forQuery: () => dispatch },
      {
        ...nesting(sql, () => ownPlace(plain, gate, (other) => other === client)),
        [dispatchKey]: dispatch,
        rollback: unavailable("sql.rollback", "Return an error Result from the step"),
        end: notYours("end"),
        close: notYours("close"),
      },
    );
    return client;
  };
  const plain: DriverManager<DriverSql> = sessionManager<DriverSql, DriverSql>({
    identity: sql,
    async open(options) {
      const connection = new PostgresConnection(sql, await lease(sql, postgresModes(options), options), makeClient);
      return new Session(options, connection, new TextWatcher({ canDie: true }));
    },
    outside: () => sql,
  });
  return withAmbient(plain, {
    dialect: "postgres",
    execute: (client, text) => client.unsafe(text).then(),
    ambient: (route) => ambientSql(sql, route),
  });
}

/**
 * Makes a manager that runs each transaction on a connection of postgres.js.
 *
 * @example
 * const manager = postgresManager(postgres(url));
 * await Transactional.run(manager, (tx) => tx.client`DELETE FROM items WHERE cart = ${id}`);
 */
export function postgresManager<Sql extends PostgresSql>(given: Sql): AmbientManager<PostgresClient<Sql>, Sql> {
  const sql: unknown = sourceOf(given);
  checkDriver("postgresManager to get the sql that postgres() gives, from version 3.4", sql, "unsafe", "begin", "reserve");
  // Each client stands in for the user's own `sql`.
  return managerOf(sql as DriverSql) as unknown as AmbientManager<PostgresClient<Sql>, Sql>;
}
