import type { CopyName, Link } from "../program.js";
import type { Stage } from "../stage.js";
import type { Attempt, Level, Section } from "./levels.js";
import { Reach } from "./reach.js";
import type { Doubt } from "./retries.js";

/** The part of a `Tx` that the programs use. */
export interface Tx extends Record<"afterCommit" | "afterRollback", (hook: () => unknown) => void> {
  readonly client: unknown;
  readonly attempt: number;
  readonly signal: AbortSignal;
}

/** What lies around a running node. It follows from the text of the program, and never from mon's async context. */
export interface Place {
  /** The kind of recipe that the node is a step of, and the copy that this comes from. */
  readonly kind: "AsyncTry" | "Transactional" | "Locker";
  readonly copy: CopyName;
  readonly reach: Reach;
  readonly transaction?: { readonly tx: Tx; readonly level: Level; readonly span: unknown } | undefined;
  /** The transaction whose `flatMap` leads here. */
  readonly lender?: Attempt | undefined;
  /** The Lockers whose `flatMap` leads here. */
  readonly reentrant: readonly Section[];
  /** Those of them that are sure to be waiting for this node. */
  readonly waiting: readonly Section[];
  /** The Locker whose own recipe the node is a step of. */
  readonly section?: Section | undefined;
  /** The innermost Locker that has a lease, however it leads here. */
  readonly leased?: Section | undefined;
  /** Tells the retries around of a doubt. */
  readonly onDoubt: (doubt: Doubt) => void;
}

/** Work that was abandoned may end when the retries around have moved on. */
const unlessAbandoned = (place: Place) => (doubt: Doubt) => place.reach.mayBeAborted || place.onDoubt(doubt);

/** Gives the place of an Executable that is reached from `place` by `link`. */
export function across(world: Stage, link: Link, place: Place): Place {
  if (link === "nested") return place;
  const reach = new Reach(world, link === "awaited" ? place.reach : undefined);
  if (link === "detached with signal") reach.followLoosely(place.reach);
  const onDoubt = link.startsWith("detached") ? () => {} : unlessAbandoned(place);
  return { ...place, reach, onDoubt, lender: undefined, reentrant: [], waiting: [], section: undefined };
}

/** Gives the place of a clean-up, which nothing aborts. */
export const inCleanUp = (world: Stage, place: Place): Place => ({
  ...place,
  reach: new Reach(world),
  onDoubt: unlessAbandoned(place),
  waiting: [],
  section: undefined,
});
