/** What mon needs of a `PoolConnection` from `mysql2/promise`. */
export interface MysqlClient {
  query(sql: string): Promise<unknown>;
  release(): void;
  readonly threadId: number;
}

/** What mon needs of a `Pool` from `mysql2/promise`. */
export interface MysqlPool<Client extends MysqlClient = MysqlClient> {
  getConnection(): Promise<Client>;
}

/** The callback connection that a promise connection wraps. */
export interface CoreConnection {
  readonly config: { readonly multipleStatements?: boolean; readonly queryFormat?: unknown; readonly stream?: unknown };
  readonly stream: { destroy(): void };
  /** The flags of the server's last answer. Older versions do not keep them. */
  readonly serverStatus?: number;
  on(event: "error" | "end", listener: (error?: Error) => void): unknown;
  removeListener(event: "error" | "end", listener: (error?: Error) => void): unknown;
  query(sql: string, done: (error: Error | null, rows?: unknown) => void): unknown;
  ping(done: () => void): unknown;
  format(sql: string, values: unknown, namedPlaceholders: unknown): string;
  resume(): void;
  destroy(): void;
}

/** Gives the connection that a promise connection wraps. Each has one, though not every version declares it. */
export const coreOf = (client: MysqlClient): CoreConnection => (client as unknown as { connection: CoreConnection }).connection;

/** Closes a connection at once. mysql2's own `destroy` waits for the server to close its end, which a silent one never does. */
export function sever(core: CoreConnection): void {
  core.destroy();
  core.stream.destroy();
}

/** Tells the error of a query's `timeout` option, after which the server is still at the query. */
export const isQueryTimeout = (error: unknown): boolean =>
  Reflect.get(Object(error) as object, "code") === "PROTOCOL_SEQUENCE_TIMEOUT";
