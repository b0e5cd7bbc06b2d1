// The model of what a database transaction and its savepoints keep, and of the reasons for which they may fail.
import type { Lease } from "../leased-lock.js";
import type { Body } from "./body.js";
import type { Reach } from "./reach.js";

export interface SentQuery {
  readonly level: Level;
  readonly row: string | undefined;
  readonly sentAt: number;
  outcome?: "answered" | "failed" | "refused";
}

/** One `execute` of a Locker, as the work in it and around it sees it. */
export interface Section {
  readonly lease: Lease | undefined;
  isInside(section: Section): boolean;
  isWithin(attempt: Attempt): boolean;
  checkHeld(by: string, keeper?: Attempt): void;
}

/** One database transaction. */
export class Attempt {
  readonly queries: SentQuery[] = [];
  readonly savepoints: Level[] = [];
  /** The Lockers that ran in it, and whose locks it must keep to its end. */
  readonly kept: Section[] = [];
  /** The ticks at which a ROLLBACK TO was asked for. */
  readonly rollbacksTo: number[] = [];
  commits = 0;
  /** A statement of mon's failed, other than a RELEASE, after which the savepoint can still be rolled back. */
  hasFailedStatement = false;
  hasFailedRelease = false;
  /** A query met a conflict while the body was running. */
  hasConflict = false;
  isUnknown = false;
  /** The manager said that COMMIT succeeded. */
  hasCommitted = false;
  isDisconnected = false;
  /** The manager has answered COMMIT or ROLLBACK, or has been given up on. */
  isReturned = false;
  readonly root: Level;

  constructor(
    reach: Reach,
    /** The transaction that it was started inside, and the same if that was through `flatMap`. */
    readonly outer: Attempt | undefined,
    readonly lender: Attempt | undefined,
    /** The Lockers whose `flatMap` led to it. */
    readonly reentrant: readonly Section[],
  ) {
    this.root = new Level(this, undefined, reach, 0);
  }

  disconnect(): void {
    this.isDisconnected = true;
    this.root.reach.suspect();
  }
}

/** The whole of a transaction, or a savepoint in it. */
export class Level {
  body: Body | undefined;
  /** Its Executable gave `ok` for it. */
  isOk = false;
  endedAt = Infinity;
  /** A transaction that had joined it failed. */
  isDoomed = false;

  constructor(
    readonly attempt: Attempt,
    readonly parent: Level | undefined,
    readonly reach: Reach,
    readonly startedAt: number,
  ) {}

  /** This level and those around it, from the inside out. */
  get chain(): Level[] {
    return [this, ...(this.parent?.chain ?? [])];
  }

  /** Tells whether its work is part of what the transaction commits, if that commits. */
  get isKept(): boolean {
    return this.chain.every((level) => level.isOk || !level.parent);
  }

  get isCommitted(): boolean {
    return this.isKept && this.attempt.root.isOk;
  }

  /** Tells whether a failed statement spoils this level at a tick: no savepoint apart from it had been rolled back with that by then. */
  isSpoiled(at: number, but?: SentQuery): boolean {
    const { queries, hasFailedStatement } = this.attempt;
    const own = this.chain;
    const isUndone = ({ level }: SentQuery) => {
      const savepoint = level.chain.filter((around) => !own.includes(around) && !around.isOk).at(-1);
      return !!savepoint && savepoint.endedAt <= at;
    };
    const isFailure = (query: SentQuery) => query !== but && query.outcome && query.outcome !== "answered";
    return hasFailedStatement || queries.some((query) => isFailure(query) && !isUndone(query));
  }

  /** Tells whether the rollback of this savepoint may have taken a write of a level around it. */
  mayHaveTakenOuterWrite(isInOrder: boolean): boolean {
    if (this.isOk) return false;
    const { queries, rollbacksTo } = this.attempt;
    const asked = rollbacksTo.filter((tick) => tick > this.startedAt && tick < this.endedAt).at(-1);
    const end = isInOrder ? (asked ?? this.endedAt) : this.endedAt;
    const outer = this.chain.slice(1);
    return queries.some(({ row, level, sentAt }) => row && outer.includes(level) && sentAt > this.startedAt && sentAt < end);
  }
}
