import { internalsOf, type PgClient, type PgPool, type Wire } from "./driver.js";

const patience = 5_000;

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

  return new Promise((resolve, reject) => {
    const end = (error?: Error) => {
      clearTimeout(timer);
      wire.stream.destroy();
      if (error) reject(error);
      else resolve();
    };
    const timer = setTimeout(() => end(new Error("The server did not answer a request to cancel a query")), patience);
    wire.on("error", end);
    wire.on("end", () => end());
    wire.on(ssl ? "sslconnect" : "connect", () => wire.cancel(processID, secretKey));
    if (ssl && sslNegotiation !== "direct") wire.on("connect", () => wire.requestSsl());
    if (host.startsWith("/")) wire.connect(`${host}/.s.PGSQL.${port}`);
    else wire.connect(port, host);
  });
}
