import type { Isolation } from "../../transaction/options.js";

/** What mon needs of a Prisma client, extended or not. */
export interface PrismaClientLike {
  readonly $transaction: (...args: never[]) => unknown;
  readonly $extends: unknown;
}

/** How Prisma names the transaction that an operation is to run in. */
export interface Handle {
  readonly kind: "itx" | "batch";
  readonly id: unknown;
}

/** An operation that has not started. It starts at `then`, or in a given transaction at `requestTransaction`. */
export interface LazyOperation extends PromiseLike<unknown> {
  requestTransaction?(handle: Handle): PromiseLike<unknown>;
}

/** What a query extension is given. */
export interface Operation {
  readonly model?: string;
  readonly operation: string;
  readonly args: unknown;
  readonly __internalParams: { readonly transaction?: Handle | undefined };
  query(args: unknown, params?: object): LazyOperation;
}

/** A Prisma client as mon uses it, with the members that Prisma does not declare. */
export interface Prisma {
  $transaction(work: unknown, options?: unknown): Promise<unknown>;
  $extends(extension: unknown): Prisma;
  $executeRawUnsafe(sql: string): Required<LazyOperation>;
  /** The client that this one extends. */
  readonly $parent: Prisma;
  /** The client under all extensions. */
  readonly _originalClient: Prisma;
  readonly _activeProvider: string;
  readonly _engine: { transaction(action: "rollback", headers: object, handle: Handle): Promise<unknown> };
  /** Makes a lazy operation. On the client of a transaction, `start` gets that transaction's handle. */
  _createPrismaPromise(start: (handle: Handle) => unknown): PromiseLike<unknown>;
}

/** Prisma's name for each isolation. */
export const isolationLevels: Record<Isolation, string> = {
  "read uncommitted": "ReadUncommitted",
  "read committed": "ReadCommitted",
  "repeatable read": "RepeatableRead",
  serializable: "Serializable",
};
