import { sideRequest } from "../sql/interrupter.js";
import { type CoreConnection, coreOf, type MysqlClient, sever } from "./driver.js";

// One column of text reads the same under every option for rows and types.
const whichServer = "SELECT CONCAT_WS(' ', @@hostname, @@port, @@server_id, @@datadir) AS server";

/** A load balancer may choose the right server for a later connection. */
const maxTries = 4;

/** The server at the other end of each connection, or `undefined` if it would not say. */
const servers = /* @__PURE__ */ new WeakMap<CoreConnection, string | undefined>();

/** Asks a connection which server it leads to, unless that is known. It cannot be asked later, when it is busy. */
export function identifyServer(client: MysqlClient): Promise<unknown> | undefined {
  const core = coreOf(client);
  if (servers.has(core)) return undefined;
  return new Promise((resolve) => {
    // A connection that is broken fails the next statement too.
    core.query(whichServer, (error, rows) => resolve(servers.set(core, error ? undefined : JSON.stringify(rows))));
  });
}

/** Cancels the query that a connection is running. Its id names a stranger's connection on any other server. */
export async function killQuery(client: MysqlClient): Promise<void> {
  const core = coreOf(client);
  const server = servers.get(core);
  if (server === undefined) throw notSent("the server does not say which one it is");
  if (typeof core.config.stream === "object") throw notSent("the pool's stream option gives no second connection");
  for (let tries = 0; tries < maxTries; tries++) if (await killOn(server, core, Number(client.threadId))) return;
  throw notSent("each new connection led to another server");
}

const notSent = (reason: string) => new Error(`A running query could not be cancelled: KILL QUERY was not sent, as ${reason}`);

/** Opens a connection outside the pool, which may have none free, and tells whether it led to `server`. */
async function killOn(server: string, core: CoreConnection, id: number): Promise<boolean> {
  // This is how the pool makes its own.
  const Core = core.constructor as new (pool: null, options: object) => CoreConnection;
  const side = new Core(null, { config: Object.create(core.config) as object });
  let isSame = false;
  await sideRequest(
    (done) => {
      side.on("error", done);
      side.query(whichServer, (error, rows) => {
        isSame = !error && JSON.stringify(rows) === server;
        if (isSame) side.query(`KILL QUERY ${id}`, done);
        else done(error);
      });
    },
    () => sever(side),
  );
  return isSame;
}
