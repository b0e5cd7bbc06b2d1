// What another copy or release of this package may touch. Its work joins our transactions, sets savepoints in them and shares our
// locks, so every name here keeps its meaning for good, and so do the public interfaces of a manager, a lock and a `Tx`.
// An optional member is missing in the first release, and is tested for before use.
import type { Result } from "@mon/core";
import type { AnyResult, AnyScope, DoubtListener, ExecuteOptions, Loadable, SharedContext, Signal } from "@mon/core/async";

/** The key, on `globalThis`, of the `Shared` state. */
export const sharedKey = /* @__PURE__ */ Symbol.for("mon.transactional");
/** The key, in the options of a nested Executable, of its `Surroundings` where the runtime has no async context. */
export const surroundingsKey = /* @__PURE__ */ Symbol.for("mon.transactional.surroundings");
/** The key, in the options of a nested Executable, of the `OuterSlot` of the Locker whose `flatMap` led to it. */
export const locksKey = /* @__PURE__ */ Symbol.for("mon.transactional.locks");
/** The key, in the options of a nested Executable, of the attempt whose `flatMap` led to it. The first release does not set it. */
export const parentKey = /* @__PURE__ */ Symbol.for("mon.transactional.parent");

/** The part of `AsyncLocalStorage` that is used. */
export interface Storage {
  getStore(): Surroundings | undefined;
  run<T>(store: Surroundings, work: () => T): T;
}

/** The state that all copies share. */
export interface Shared extends SharedContext {
  readonly storage: Storage | undefined;
  /** The queue of each handle that can run only one transaction at a time. */
  readonly queues: WeakMap<object, AnyQueue>;
}

/** What a piece of work is running inside. */
export interface Surroundings {
  readonly frame?: Frame | undefined;
  readonly leases?: Leases | undefined;
  readonly onDoubt?: DoubtListener | undefined;
}

/** A transaction that work runs in, linked to those around it. */
export interface Frame {
  readonly identity: object;
  readonly level: AnyLevel;
  /** The steps' `Tx`. */
  readonly tx: { readonly client: unknown };
  readonly outer: Frame | undefined;
}

/** A leased lock that work runs under, linked to those around it. */
export interface Leases {
  readonly hold: AnyHold;
  readonly outer: Leases | undefined;
}

/** How a waiter may leave a queue. */
export interface Patience {
  readonly signal?: Signal | undefined;
  readonly cancellable?: boolean | undefined;
  readonly wait?: number | undefined;
}

/** Nothing for a grant, as a promise resolves faster with that than with an object, and else the refusal. */
export type Answer = Result<never, unknown> | undefined;

/** Hands out permits first come, first served. */
export interface AnyQueue {
  /** Tells whether no permit is held, and so nobody waits. */
  readonly idle: boolean;
  /** Takes a permit: at once, or once those ahead have had theirs. */
  take(patience?: Patience): Answer | Promise<Answer>;
  /** Gives a permit back. */
  give(): void;
}

/** Counts work in progress. */
export interface AnyPending {
  readonly count: number;
  add(): void;
  remove(): void;
}

/** One query's way through a level: the public `QueryTicket`. */
export interface AnyTicket {
  check(): void;
  failed(error: unknown): void;
  done(): void;
  abandoned?(): boolean;
}

/** What an inner transaction uses of the outermost one's manager. */
export interface AnyManager {
  savepoint?(client: unknown, name: string): unknown;
  releaseSavepoint?(client: unknown, name: string): unknown;
  rollbackToSavepoint?(client: unknown, name: string): unknown;
  withGate?(client: unknown, gate: Pick<AnyLevel, "admit">): unknown;
  ownClient?(client: unknown): unknown;
  interrupt?(client: unknown): unknown;
  dropConnection?(client: unknown): unknown;
  readonly inOrder?: boolean | undefined;
}

/** One call of `execute` on a transaction. */
export interface AnyJob {
  readonly recipe: Loadable;
  readonly manager: AnyManager;
  readonly settings: {
    readonly isolation: "read uncommitted" | "read committed" | "repeatable read" | "serializable" | undefined;
  };
  readonly options: ExecuteOptions | undefined;
  readonly around: Surroundings;
  readonly identity: object;
}

/** A part of a transaction that succeeds or fails as one: the whole of it, or a savepoint. Joined work shares the level it joins. */
export interface AnyLevel {
  readonly attempt: AnyAttempt;
  readonly scope: AnyScope;
  readonly parent?: AnyLevel | undefined;
  readonly depth: number;
  /** What this level's steps get as `tx.client`. A savepoint has none until it is set. */
  readonly client: unknown;
  /** Takes new queries, hooks and inner transactions. */
  readonly open: boolean;
  /** Is being rolled back, or has been. */
  readonly undone: boolean;
  /** Tells whether this level's work was rolled back, by itself or with a level around it. */
  readonly lost: boolean;
  /** The inner transactions that are running. */
  readonly inner: AnyPending;
  /** The queries that have been admitted and are not done. */
  readonly queries?: AnyPending;
  /** Makes this level's savepoints run one at a time. */
  readonly turns: AnyQueue;
  /** Is a savepoint that stands for an ORM's own transaction. */
  readonly parked?: boolean;
  /** Why this level cannot succeed, whatever its steps give. */
  doom: Error | undefined;
  /** The savepoint that is open in this level. */
  savepoint: AnyLevel | undefined;
  /** Work outside this savepoint wrote while it was open, so rolling it back would take that write too. */
  coversOuterWrite: boolean;
  /** Throws a `TransactionClosedError` unless the level takes new work. */
  check(): void;
  /** Makes a scope that aborts with this level, which is how the first release follows it. */
  innerScope(): AnyScope;
  /** Lets a query in, or throws a `TransactionClosedError`. */
  admit(mayWrite: boolean): AnyTicket;
  /** Runs a job's steps in this level. They stop when `scope` aborts. */
  run(job: AnyJob, scope: AnyScope): Promise<AnyResult>;
}

/** A function to call once the transaction has ended, if its level's work was committed or, for `afterRollback`, lost. */
export interface Hook {
  readonly on: "afterCommit" | "afterRollback";
  readonly call: () => unknown;
  readonly level: AnyLevel;
}

/** Something that a transaction keeps until it ends, such as a lock. */
export interface Kept {
  /** Throws if it has been lost. */
  check(): void;
  /** Lets go of it for the party that `scope` stands for. */
  leave(scope: AnyScope): unknown;
}

/** One database transaction, from BEGIN to its hooks. */
export interface AnyAttempt {
  readonly job: AnyJob;
  /** Which run of the recipe this is, from 1. */
  readonly number: number;
  readonly root: AnyLevel;
  readonly hooks: Hook[];
  readonly kept: Set<Kept>;
  /** Where the Lockers in this transaction meet: by the lock's source, then by its name. */
  readonly locks: Map<object, Map<unknown, Slot>>;
  /** It started inside another transaction, but not through that one's `flatMap`, and so borrows none of its locks. */
  readonly apart?: boolean;
  /** How many savepoints have been named. */
  savepoints: number;
  /** Remembers an error if the manager says that it is worth another attempt. */
  note(cause: unknown): void;
}

/** What tells one lock from another. */
export interface AnyLock {
  readonly source?: object | undefined;
  readonly name?: unknown;
}

/** One taking of a lock. Lockers and transactions share it, and the last of them to leave unlocks it. */
export interface AnyHold extends Kept {
  readonly lock: AnyLock;
  readonly lease: unknown;
  /** The `LockLostError`, once the lease is lost. */
  readonly lost: Error | undefined;
  /** Tells whether anyone still keeps the lock. */
  readonly kept: boolean;
  /** Adds a party, whose scope aborts if the lease is lost. */
  join(scope: AnyScope): void;
  /** Removes a party. If it leaves a callback `abandoned`, the lock is kept until that settles, but is not renewed for it. */
  leave(scope: AnyScope, abandoned?: Promise<unknown>): Promise<void> | void;
}

/** Where the uses of one lock meet that share a hold of it: those in one transaction, or those given to one Locker's `flatMap`. */
export interface Slot {
  hold?: AnyHold;
  /** Keeps those uses from running at the same time. */
  turns?: AnyQueue;
}

/** The slot of a running Locker, linked to those of the Lockers whose `flatMap` led to it. */
export interface OuterSlot extends Slot {
  hold: AnyHold;
  readonly outer: OuterSlot | undefined;
}
