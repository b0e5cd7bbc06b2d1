import type { AmbientManager, TransactionOptions } from "@mon/transactional";
import type { Row } from "../../managers/support/databases.js";
import type { Capability, Target } from "../../managers/support/target.js";

/** What a test asks of an ORM's own transaction. */
export type Modes = Pick<TransactionOptions<unknown>, "isolation" | "readOnly">;

/** An application's repository, over the ORM's root `db` or over the object that the ORM's own transaction gives. */
export interface Repository {
  run(sql: string): Promise<Row[]>;
  /** Inserts a note as the ORM's users would. */
  insert(id: number): PromiseLike<unknown>;
  /** Inserts a note in the way for which the ORM opens a transaction by itself, if it has one. */
  save?(id: number): PromiseLike<unknown>;
  /** Reads the ids of the notes in order, as the ORM's users would. */
  ids(): Promise<number[]>;
  /** Runs `work` in a transaction of the ORM's own. */
  transaction<T>(work: (inner: Repository) => Promise<T>, modes?: Modes): Promise<T>;
  /** Streams the ids of the notes in order. It goes with the capability "streams". */
  stream?(): AsyncIterable<number>;
}

/** A manager over a fresh pool or an idle database. */
export interface Pooled<Source = unknown> {
  readonly manager: AmbientManager<unknown, Source>;
  /** Makes another manager over the same pool. */
  twin(): AmbientManager<unknown, Source>;
  /** What the manager was given. */
  readonly source: Source;
  /** Runs SQL on `manager.ambient` by other means than the ORM's. */
  runBeside(sql: string): Promise<Row[]>;
  checkedOut(): number;
  /** Closes the pool, unless the ORM's shutdown has. */
  close(): unknown;
}

/** A database, and the driver that mon's manager is given. A server is reached at `url`, with a pool of `poolSize`. */
export interface Base<Source = unknown> extends Omit<Target, "open"> {
  open(url: string): Pooled<Source> | Promise<Pooled<Source>>;
}

/** An ORM, as the manual's recipe sets it up. */
export interface App {
  readonly db: Repository;
  /** Shuts the ORM down as its users would. It goes with the capability "shutdown". */
  shutDown?(): PromiseLike<unknown>;
}

/** One subject of the suite. */
export interface Orm<Source = unknown> {
  readonly name: string;
  readonly base: Base<Source>;
  /** What it has beside the capabilities of its base. */
  readonly capabilities: readonly Capability[];
  setUp(ambient: Source): App | Promise<App>;
}

/** Types `setUp` by the base, and gives a subject that can stand in a list with those of other bases. */
export const defineOrm = <Source>(orm: Orm<Source>): Orm => orm;
