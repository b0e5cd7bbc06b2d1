import { sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/node-postgres";
import pg from "pg";
import { statements, transfer } from "../../speed/postgres.js";

const templates = new Map(Object.values(statements).map((text) => [text, Object.assign(text.split(/\$\d/), { raw: [] })]));

/** @type {(db: Pick<ReturnType<typeof drizzle>, "execute">, input: number) => Promise<number>} */
export const transferOn = (db, input) =>
  // Each statement has its template, and its rows have a balance.
  transfer(
    input,
    (text, values) => /** @type {never} */ (db.execute(sql(/** @type {never} */ (templates.get(text)), ...values))),
  );

/** @type {(connectionString: string) => (input: number) => Promise<number>} */
export function transaction(connectionString) {
  const db = drizzle(new pg.Pool({ connectionString }));
  return (input) => db.transaction((tx) => transferOn(tx, input));
}
