/** What mon needs of the `sql` that postgres.js gives. */
export interface PostgresSql {
  unsafe(text: string): unknown;
  begin(options: string, work: never): unknown;
  reserve(): unknown;
}

/** What `tx.client` is: it serves both as the `sql` itself and as the one that its `begin` hands over. */
export type PostgresClient<Sql> = Sql extends { begin(options: string, work: (sql: infer Scoped) => never): unknown }
  ? Sql & Scoped
  : Sql;

/** Takes a query that has been started to its pool or connection. It has settings as properties. */
export type Handler = (query: DriverQuery) => void;

/** Is told each batch of a cursor. It gives `sql.CLOSE` to end the cursor. */
export type OnBatch = (rows: unknown) => unknown;

/** A query of postgres.js, with the members that it does not declare. It is lazy, and is a fragment until `then` is called. */
export interface DriverQuery extends Promise<unknown> {
  strings: readonly string[];
  readonly args: readonly unknown[];
  readonly executed: boolean;
  /** Is `true` if it was cancelled before it reached a connection. */
  readonly cancelled?: unknown;
  readonly streaming?: boolean;
  /** The server is at it. */
  active: boolean;
  readonly cursorFn?: OnBatch;
  readonly onlyDescribe?: boolean;
  /** Names its backend, once it has reached one. */
  readonly state: unknown;
  handler: Handler;
  /** Starts it, once. Every way of running a query calls this. */
  handle(): void;
  resolve(value: unknown): void;
  reject(error: unknown): void;
  cancel(): unknown;
  cursor(rows?: number | OnBatch, onBatch?: OnBatch): unknown;
  forEach(onRow: unknown): unknown;

  /** Only in version 3. */
  readonly canceller?: (running: { state: unknown; active: true }) => Promise<void>;

  /** Only in version 4, like the rest. Reading it builds the query, which may throw. */
  readonly text?: string;
  /** The queries of a batch. */
  readonly parts?: readonly DriverQuery[];
  readonly connection?: {
    readonly lease: { kind: string; readonly closed: Promise<never> } | null;
    destroy(reason: Error): void;
  };
  /** Lets the next query of a reserved connection go. */
  readonly onwrite?: () => void;
  join?(items: unknown): DriverQuery;
}

/** An `sql`, as mon uses it. */
export interface DriverSql {
  (...args: unknown[]): unknown;
  readonly CLOSE: object;
  readonly options: { readonly max: number };
  unsafe(text: string, values?: unknown[], options?: object): DriverQuery;
  begin(modes: string, work: (scoped: DriverSql) => unknown): Promise<unknown>;
  reserve(): Promise<DriverSql & { release(): void }> & { signal?(signal: unknown): unknown };
}

/** Tells a query from the driver's other helpers, which are thenable but no promises. */
export const isQuery = (value: unknown): value is DriverQuery => value instanceof Promise && "strings" in value;

/** Gives the function through which the queries of an `sql` reach its connection. */
export const handlerOf = (sql: DriverSql): Handler => sql.unsafe("").handler;
