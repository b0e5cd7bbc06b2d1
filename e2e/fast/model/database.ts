import type { TransactionManager } from "@mon/transactional";
import type { Clock } from "./clock.js";
import type { Injector } from "./faults.js";
import type { CopyName, Program } from "./program.js";

export interface Query {
  readonly label: string;
  /** The row to insert. A query without one only reads. */
  readonly row: string | undefined;
  readonly slow: boolean;
  readonly conflicts: boolean;
}

/** A database for one run. As in PostgreSQL, a failed statement spoils its transaction until a rollback. */
export interface Database {
  /** A manager from each copy. They have one identity. */
  readonly managers: Record<CopyName, TransactionManager<unknown>>;
  query(client: unknown, query: Query): Promise<unknown>;
  /** Tells a failure that the test asked for, and one that follows from an earlier statement's, from all others. */
  blame(error: unknown): "injected" | "conflict" | "spoiled" | undefined;
  /** How many connections are checked out. */
  connections(): number;
  committedRows(): Promise<string[]>;
}

/** Where schedules run. */
export interface Backend {
  clock(): Clock;
  database(program: Program, clock: Clock, injector: Injector): Database;
}
