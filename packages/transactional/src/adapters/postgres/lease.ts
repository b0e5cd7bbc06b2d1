import type { DriverQuery } from "./driver.js";

/** One connection of the driver's, which is mon's until `release`. The two versions have each their own way to that. */
export interface Lease {
  /** Makes sure that the transaction has begun. From then on `onLost` hears if the connection dies. */
  begin(onLost: (error: unknown) => void): unknown;
  /** Hands a query that has been started to the connection. */
  send(query: DriverQuery): void;
  /** Says that the next statement is COMMIT or ROLLBACK. */
  expectEnd(): void;
  /** Asks the server to cancel the statement that it is at, which is this query. */
  cancel(running: DriverQuery): unknown;
  /** Gives the connection back, or closes it if it is in `doubt`. */
  release(doubt?: Error): void;
}

/** Runs one of mon's statements on a connection. It is a query that is still to be started, as `sql.unsafe` gives it. */
export function sendOn(lease: Lease, query: DriverQuery): DriverQuery {
  query.handler = Object.assign(() => lease.send(query), query.handler);
  return query;
}
