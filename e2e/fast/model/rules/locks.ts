// The model of who may be inside a lock.
import type { AnyResult } from "../copies.js";
import { Lease } from "../leased-lock.js";
import type { Node } from "../program.js";
import type { World } from "../world.js";
import { type Body, checkOutcome, tagOf } from "./body.js";
import type { Attempt, Section } from "./levels.js";
import type { Place } from "./place.js";
import { Reach } from "./reach.js";

/** The Lockers that have been executed in each run. */
const executed = new WeakMap<World, Locking[]>();

/** One `execute` of a Locker. */
export class Locking implements Section {
  readonly name: string;
  lease: Lease | undefined;
  readonly #reach: Reach;
  #body: Body | undefined;
  #enteredAt = Infinity;
  #succeededAt = Infinity;
  /** The transactions whose hold it may share. */
  #sharesWith: Attempt[] = [];

  constructor(
    private readonly world: World,
    private readonly node: Node<"locker">,
    private readonly place: Place,
  ) {
    this.name = world.nameOf(node);
    this.#reach = new Reach(world, place.reach);
  }

  get #others(): Locking[] {
    return (executed.get(this.world) ?? []).filter((other) => other !== this && other.node.lock === this.node.lock);
  }

  /** Notes that the body starts, and gives its place. */
  enter(body: Body, lease: unknown): Place {
    const { world, place } = this;
    this.#body = body;
    this.#enteredAt = world.tick();
    this.lease = lease instanceof Lease ? lease : undefined;
    this.lease?.onReport.push(() => this.#reach.abort());
    const attempt = place.transaction?.level.attempt;
    if (attempt && !attempt.root.body?.isOver) attempt.kept.push(this);
    return {
      ...place,
      kind: "Locker",
      copy: this.node.copy,
      reach: this.#reach,
      reentrant: [...place.reentrant, this],
      waiting: [...place.waiting, this],
      section: this,
      leased: this.lease ? this : place.leased,
    };
  }

  /** Notes the transactions whose hold it may share by now: its own, those that lend to that, and those around one that has ended. */
  #findLenders(): void {
    let attempt = this.place.transaction?.level.attempt;
    for (this.#sharesWith = []; attempt;) {
      this.#sharesWith.push(attempt);
      const { body, reach } = attempt.root;
      attempt = body?.isOver || reach.mayBeAborted ? attempt.outer : attempt.lender;
    }
  }

  isInside(section: Section): boolean {
    if (this === section || this.#sharesWith.some(({ reentrant }) => reentrant.some((around) => around.isInside(section))))
      return true;
    return this.place.reentrant.some((around) => around.isInside(section));
  }

  isWithin(attempt: Attempt): boolean {
    return this.#sharesWith.includes(attempt) || this.place.reentrant.some((around) => around.isWithin(attempt));
  }

  /** Checks that it still has the lock: nobody has entered since it did, but from inside it or from the transaction that keeps it. */
  checkHeld(by: string, keeper?: Attempt): void {
    if (this.lease?.isLost) return;
    for (const other of this.#others) {
      if (other.#enteredAt < this.#enteredAt || other.#enteredAt === Infinity) continue;
      const mayEnter = keeper ? other.isWithin(keeper) : other.isInside(this);
      this.world.expect("one holder", mayEnter, `${other.name} entered while ${this.name} held the lock for ${by}`);
    }
  }

  /** Calls `execute`, and judges its Result. */
  run(execute: () => Promise<AnyResult>): Promise<AnyResult> {
    const { world, name } = this;
    const started = { tick: world.tick(), time: world.clock.now() };
    executed.set(world, [...(executed.get(world) ?? []), this]);
    this.#findLenders();
    const expected = () => ({ name: this.node.lock === "keyed" ? "key" : undefined });
    return world.track(name, world.spans.trace("lock", name, execute, expected), (result) => this.#judge(result, started));
  }

  #judge(result: AnyResult, started: { tick: number; time: number }): void {
    const { world, name } = this;
    const { mayBeAborted } = this.#reach;
    const isPassedOn = !result.ok && world.errors.has(result.error);
    checkOutcome(world, name, result, this.#body, mayBeAborted);
    if (result.ok) {
      this.#succeededAt = world.tick();
      return;
    }
    if (tagOf(result.error) === "LockLostError" && Object(result.error).retryable === false && !isPassedOn) {
      world.hasDoubt = true;
      this.place.onDoubt({ name, isSpent: false, isDealtWith: false });
    }
    if (mayBeAborted || this.#body?.failure) return;
    const isBusy = tagOf(result.error) === "LockBusyError" && this.#mayBeBusy(started);
    const isRefused = world.database.blame(result.error) === "injected";
    world.expect("result", !this.#body && (isBusy || isRefused), `${name} failed for no reason: ${String(result.error)}`);
  }

  #mayBeBusy(started: { tick: number; time: number }): boolean {
    const { world, node, place } = this;
    const wait = node.wait ?? (place.transaction ? 10_000 : Infinity);
    if (world.clock.isExact && world.clock.now() < started.time + wait) return false;
    if (node.lock === "leased" && (!world.clock.isExact || world.injector.injected.includes("delay"))) return true;
    const attempt = place.transaction?.level.attempt;
    const hasLeftItToUs = (other: Locking) =>
      other.#succeededAt < started.tick && !!attempt?.kept.includes(other) && !attempt.root.body?.isOver;
    return this.#others.some((other) => !place.reentrant.includes(other) && !hasLeftItToUs(other));
  }
}

/** Checks that a transaction, at its COMMIT, has the locks that were taken in it and around it. */
export function checkLocksOfCommit(attempt: Attempt, place: Place): void {
  for (const section of attempt.kept) section.checkHeld("a COMMIT", attempt);
  for (const section of place.waiting) section.checkHeld("a COMMIT");
}

/** Checks that COMMIT is not sent under a lost lease. One that was taken inside the transaction stands in for an earlier one. */
export function checkLeases(world: World, name: string, attempt: Attempt, place: Place): void {
  const inside = attempt.kept.filter(({ lease }) => lease);
  for (const { lease } of inside.length || !place.leased ? inside : [place.leased]) {
    const isKnowable = lease?.unlocks === 0;
    world.expect("lease", !(lease?.isLost && isKnowable), `${name} sent COMMIT under a lost lease`);
  }
}
