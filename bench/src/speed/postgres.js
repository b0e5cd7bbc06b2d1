import { once } from "node:events";
import net from "node:net";
import pg from "pg";

export const accounts = 32;

export const statements = {
  debit: "UPDATE bench_accounts SET balance = balance - $1 WHERE id = $2 RETURNING balance",
  credit: "UPDATE bench_accounts SET balance = balance + $1 WHERE id = $2 RETURNING balance",
  record: "INSERT INTO bench_transfers (source, target) VALUES ($1, $2)",
};

/**
 * Pays the next account in a ring. The balances show which earlier transfers committed, and a whole pass restores them.
 *
 * @param {number} source
 * @param {(sql: string, values: number[]) => PromiseLike<{ rows: { balance: number }[] }>} query
 */
export async function transfer(source, query) {
  const target = (source % accounts) + 1;
  const debited = await query(statements.debit, [5, source]);
  const credited = await query(statements.credit, [5, target]);
  await query(statements.record, [source, target]);
  return Number(debited.rows[0]?.balance) * 3 + Number(credited.rows[0]?.balance);
}

/**
 * Makes the tables anew, and gives the server's version.
 *
 * @param {string} connectionString
 */
export async function resetTables(connectionString) {
  const client = new pg.Client({ connectionString });
  await client.connect();
  await client.query(`
    DROP TABLE IF EXISTS bench_accounts, bench_transfers;
    CREATE TABLE bench_accounts (id integer PRIMARY KEY, balance integer NOT NULL);
    CREATE TABLE bench_transfers (source integer, target integer);
    INSERT INTO bench_accounts SELECT generate_series(1, ${accounts}), 1000`);
  const { rows } = await client.query("SHOW server_version");
  await client.end();
  return rows[0].server_version.split(" ")[0];
}

/**
 * Starts a loopback proxy that counts round trips on the wire: each time that the server answers a client that spoke last.
 *
 * @param {string} serverUrl
 */
export async function startCounter(serverUrl) {
  const url = new URL(serverUrl);
  const target = { host: url.hostname, port: Number(url.port || 5432), noDelay: true };
  let roundTrips = 0;
  const proxy = net.createServer({ noDelay: true }, (client) => {
    const server = net.connect(target);
    let asked = false;
    client.on("data", () => (asked = true));
    server.on("data", () => {
      if (asked) roundTrips++;
      asked = false;
    });
    client.pipe(server).pipe(client);
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  // Only a server on a pipe has an address of another kind.
  url.host = `127.0.0.1:${/** @type {net.AddressInfo} */ (proxy.address()).port}`;
  return { url: url.href, roundTrips: () => roundTrips };
}
