import type { DriverManager } from "@mon/transactional";
import type { Connection, Dialect, Row, Server } from "./databases.js";

/** What an adapter or its database has. A test names what it needs, and exists for the targets that have all of that. */
export type Capability =
  | "postgres"
  | "mysql"
  | "sqlite"
  /** A pool of connections across a network. */
  | "server"
  | "one connection"
  /** Another connection can read while a transaction is open. */
  | "second connection"
  | "deferred constraints"
  /** mon has the connection itself, so it can watch it, cancel its query and drop it. */
  | "own connection"
  /** A connection that mon drops keeps its place in the pool until the server has closed it too. */
  | "lingering sockets"
  /** The driver tries for ever to connect to a server that closes each connection at once. */
  | "endless reconnects"
  /** mon sees each statement's text. */
  | "statement text"
  /** The database refuses a text of several statements, as the client prepares each. */
  | "single statements"
  /** A BEGIN that fails gives its connection back. */
  | "safe begin"
  /** Queries go through an ORM's root `db` on the ambient client, whatever client a test passes. */
  | "root db"
  /** An ORM borrows connections from the ambient client, and sends its own BEGIN and COMMIT on them. */
  | "lent connections"
  | "streams"
  /** An ORM can be shut down, which closes the pool. */
  | "shutdown"
  | "nested transactions";

/** A capability that a test needs its target to have, or not to have. */
export type Need = Capability | `no ${Capability}`;

/** A manager over a fresh pool or an idle handle, and how to use its client. */
export interface Subject<Client = unknown> {
  readonly manager: DriverManager<Client, unknown>;
  /** Makes another manager over the same pool or handle. */
  twin(): DriverManager<Client, unknown>;
  /** What `manager.client` is outside a transaction. */
  readonly source: unknown;
  run(client: Client, sql: string): Promise<Row[]>;
  /** Inserts a note as the client's users would, where that is not with SQL. */
  insert?(client: Client, id: number): PromiseLike<unknown>;
  /** Runs `work` in a nested transaction of the ORM's own. */
  nest?(client: Client, work: (nested: Client) => Promise<unknown>): PromiseLike<unknown>;
  checkedOut(): number;
  close(): unknown;
}

/** An adapter on a database. */
export interface Target<Client = unknown> {
  readonly name: string;
  readonly capabilities: Capability[];
  readonly database: Dialect | Server;
  /** Opens the connection from which tests read what persisted. */
  observe(): Promise<Connection>;
  /** A server is reached at `url`, with a pool of `poolSize`. */
  open(url: string): Subject<Client> | Promise<Subject<Client>>;
}

export const poolSize = 3;
