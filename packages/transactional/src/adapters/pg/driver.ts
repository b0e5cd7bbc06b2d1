/** What mon needs of a pg `PoolClient`. */
export interface PgClient {
  query(text: string, values?: unknown[]): Promise<unknown>;
  release(error?: Error): void;
  on(event: "error", listener: (error: Error) => void): unknown;
  removeListener(event: "error", listener: (error: Error) => void): unknown;
}

/** What mon needs of a pg `Pool`. */
export interface PgPool<Client extends PgClient = PgClient> {
  connect(): Promise<Client>;
  // The compiler infers from overloads in pairs, so pg's callback form needs its match here.
  connect(callback: never): void;
}

/** pg's protocol connection, which emits each message from the server. */
export interface Wire {
  on(event: string, listener: (message: never) => void): unknown;
  removeListener(event: string, listener: (message: never) => void): unknown;
  connect(portOrPath: number | string, host?: string): void;
  requestSsl(): void;
  cancel(processId: number, secretKey: number): void;
  sync(): void;
  sendCopyFail(message: string): void;
  readonly stream: { destroy(): void };
  /** The text of each named statement. */
  readonly parsedStatements?: Record<string, string | undefined>;
}

/** What pg's JavaScript client has beside its declared members. pg-native has no `connection`. */
export interface PgInternals {
  readonly connection?: Wire;
  /** Is `false` from when a query is sent until the server has said that it is ready again. */
  readonly readyForQuery?: boolean;
  readonly pipeline?: boolean;
  readonly host: string;
  readonly port: number;
  readonly ssl: unknown;
  readonly sslNegotiation?: string;
  readonly processID: number;
  readonly secretKey: number;
  on(event: "drain", listener: () => void): unknown;
  removeListener(event: "drain", listener: () => void): unknown;
}

/** Reads a client's undeclared members. */
export const internalsOf = (client: PgClient): PgInternals => client as unknown as PgInternals;

/** Tells the error of `query_timeout`, with which pg stops waiting for a query but leaves it running. It has no code. */
export const isQueryTimeout = (error: unknown): boolean =>
  (error as Error | undefined)?.message === "Query read timeout" && !isFromServer(error);

/** Tells an error that the server sent, and with which it ended the statement. */
export const isFromServer = (error: unknown): boolean =>
  typeof (error as { severity?: unknown } | undefined)?.severity === "string";

/** How pg hands the server's messages to the active query. */
export const messageHandlers = [
  "handleRowDescription",
  "handleDataRow",
  "handlePortalSuspended",
  "handleEmptyQuery",
  "handleCommandComplete",
  "handleCopyInResponse",
  "handleCopyData",
  "handleReadyForQuery",
];
