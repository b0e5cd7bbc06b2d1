import { sideRequest } from "../sql/interrupter.js";
import { internalsOf, type PgClient, type PgPool, type Wire } from "./driver.js";

/**
 * Cancels the query that `client` is running, with the protocol's CancelRequest on a socket of its own. That needs no free
 * connection, and a pooler routes it to the right backend. The server closes the socket once it has signalled that backend.
 */
export function cancelQuery(pool: PgPool, client: PgClient): Promise<void> {
  const { connection, host, port, ssl, sslNegotiation, processID, secretKey } = internalsOf(client);
  if (!connection) return Promise.resolve();
  // A pool's `stream` option makes its sockets, as with a cloud provider's connector.
  const stream = (pool as { options?: { stream?: unknown } }).options?.stream;
  const Connection = connection.constructor as new (config: object) => Wire;
  const wire = new Connection({ ssl, sslNegotiation, stream: typeof stream === "function" ? stream : undefined });

  const request = (done: (error?: Error) => void) => {
    wire.on("error", done);
    wire.on("end", () => done());
    wire.on(ssl ? "sslconnect" : "connect", () => wire.cancel(processID, secretKey));
    if (ssl && sslNegotiation !== "direct") wire.on("connect", () => wire.requestSsl());
    if (host.startsWith("/")) wire.connect(`${host}/.s.PGSQL.${port}`);
    else wire.connect(port, host);
  };
  return sideRequest(request, () => wire.stream.destroy());
}
