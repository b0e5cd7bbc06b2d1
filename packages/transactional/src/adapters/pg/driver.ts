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
  readonly stream: { destroy(): void };
}

/** What pg's JavaScript client has beside its declared members. pg-native has no `connection`. */
export interface PgInternals {
  readonly connection?: Wire;
  readonly host: string;
  readonly port: number;
  readonly ssl: unknown;
  readonly sslNegotiation?: string;
  readonly processID: number;
  readonly secretKey: number;
}

/** Reads a client's undeclared members. */
export const internalsOf = (client: PgClient): PgInternals => client as unknown as PgInternals;
