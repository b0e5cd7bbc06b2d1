// The model of one `execute` of a transaction.
import type { BeginOptions, TransactionManager } from "@mon/transactional";
import type { AnyResult } from "../copies.js";
import type { Node } from "../program.js";
import type { World } from "../world.js";
import { type Body, checkOutcome, tagOf } from "./body.js";
import { Attempt, Level } from "./levels.js";
import { checkLeases, checkLocksOfCommit } from "./locks.js";
import type { Place, Tx } from "./place.js";
import { Reach } from "./reach.js";
import { Retries } from "./retries.js";

/** mon waits 5 s for a silent COMMIT and 1 s for any other statement, at each level. A silent connection lasts much longer. */
const promptly = 20_000;

const methods = [
  "begin",
  "commit",
  "rollback",
  "savepoint",
  "releaseSavepoint",
  "rollbackToSavepoint",
  "dropConnection",
] as const;
type Method = (typeof methods)[number];

const watchLoss = (attempt: Attempt, options: BeginOptions): BeginOptions => ({
  ...options,
  onLost(error) {
    attempt.disconnect();
    options.onLost(error);
  },
});

export class Transaction {
  readonly name: string;
  readonly retries: Retries;
  /** The manager to give to mon, through which the model sees what is sent. */
  readonly manager: TransactionManager<unknown>;
  readonly #reach: Reach;
  /** The level that it joins or sets a savepoint in. */
  readonly #owner: Level | undefined;
  #level: Level | undefined;
  #body: Body | undefined;
  #span: unknown;

  constructor(
    private readonly world: World,
    private readonly node: Node<"transaction">,
    private readonly place: Place,
  ) {
    this.name = world.nameOf(node);
    this.#owner = node.propagation === "new" ? undefined : place.transaction?.level;
    this.#reach = new Reach(world, place.reach);
    if (this.#owner) this.#reach.follow(this.#owner.reach);
    this.retries = new Retries(world, this.name, node.retry);
    this.manager = this.#watch(world.database.managers[node.copy]);
  }

  get #isJoined(): boolean {
    return !!this.#owner && this.node.propagation !== "savepoint";
  }

  /** Only an outermost transaction's manager is called. */
  #watch(manager: TransactionManager<unknown>): TransactionManager<unknown> {
    const watched = { ...manager };
    for (const method of methods) {
      const call: unknown = Reflect.get(manager, method);
      if (typeof call !== "function") continue;
      const spy = (first: unknown, ...rest: unknown[]) => {
        // Every other method comes after `begin`, which is given its options.
        const { attempt } = method === "begin" ? this.#begin() : (this.#level as Level);
        const given = method === "begin" ? watchLoss(attempt, first as BeginOptions) : first;
        this.#onCall(method, attempt);
        const answer = Promise.resolve(Reflect.apply(call, manager, [given, ...rest]));
        answer.then(
          () => this.#onAnswer(method, attempt),
          (error: unknown) => this.#onRefusal(method, attempt, error),
        );
        return answer;
      };
      Object.assign(watched, { [method]: spy });
    }
    return watched;
  }

  #begin(): Level {
    const { world, place, name } = this;
    const previous = this.#level?.attempt;
    world.expect("result", !this.#owner, `${name} began a transaction of its own`);
    if (previous) {
      const hasEnded = previous.isUnknown || previous.hasCommitted;
      world.expect("commit once", !hasEnded, `${name} began again after a COMMIT that may have taken effect`);
      world.expect("retry", this.node.retry?.always || world.hasConflict, `${name} was retried, with no conflict`);
    }
    this.retries.start(world.program.manager === "exclusive");
    const attempt = new Attempt(new Reach(world, this.#reach), place.transaction?.level.attempt, place.lender, place.reentrant);
    world.attempts.push(attempt);
    this.#body = undefined;
    return (this.#level = attempt.root);
  }

  #onCall(method: Method, attempt: Attempt): void {
    const { world, name } = this;
    if (method === "rollbackToSavepoint") attempt.rollbacksTo.push(world.tick());
    if (method === "dropConnection") {
      world.expect("savepoint", world.injector.injected.includes("silence"), `${name} dropped a connection that answers`);
      attempt.disconnect();
      attempt.isReturned = true;
    }
    if (method !== "commit") return;
    world.expect("commit once", ++attempt.commits === 1, `${name} sent COMMIT twice`);
    world.expect("abort", !this.#reach.mustBeAborted, `${name} sent COMMIT after its abort`);
    checkLeases(world, name, attempt, this.place);
    checkLocksOfCommit(attempt, this.place);
  }

  #onAnswer(method: Method, attempt: Attempt): void {
    if (method === "rollback") attempt.isReturned = true;
    if (method !== "commit") return;
    attempt.hasCommitted = attempt.isReturned = true;
    // After an abort, mon stops waiting for a silent COMMIT, and lets the locks go.
    if (!this.#reach.mayBeAborted) checkLocksOfCommit(attempt, this.place);
  }

  #onRefusal(method: Method, attempt: Attempt, error: unknown): void {
    const { world } = this;
    world.errors.add(error);
    if (world.database.blame(error) === "conflict") world.hasConflict = attempt.hasConflict = true;
    if (method === "commit" && tagOf(error) === "CommitUnknownError") attempt.isUnknown = true;
    // A COMMIT that finds its transaction spoiled, and a ROLLBACK, come too late to be the reason for a failure.
    if (method === "rollback") attempt.isReturned = true;
    else if (method === "releaseSavepoint") attempt.hasFailedRelease = true;
    else if (method !== "commit" || tagOf(error) !== "RolledBackError") attempt.hasFailedStatement = true;
  }

  /** Notes that the body starts, and gives its place. */
  enter(body: Body, tx: Tx): Place {
    const { world, place, name, retries } = this;
    world.expect("retry", !this.#body, `${name} ran its body twice in one attempt`);
    const level = this.#isJoined ? this.#owner : this.#level;
    if (!level) throw new TypeError(`${name} ran its body with no transaction`);
    if (!this.#owner) world.expect("retry", tx.attempt === retries.attempts, `${name} calls this attempt ${tx.attempt}`);
    if (!this.#isJoined) level.body = body;
    this.#body = body;
    return {
      ...place,
      kind: "Transactional",
      copy: this.node.copy,
      reach: this.#isJoined ? this.#reach : level.reach,
      transaction: { tx, level, span: this.#span },
      lender: level.attempt,
      section: undefined,
      onDoubt(doubt) {
        if (!doubt.isSpent) retries.hear(doubt);
        place.onDoubt(doubt);
      },
    };
  }

  /** Notes that the body failed, for which mon aborts what is still running in its level. */
  onFailure(): void {
    this.#level?.reach.suspect();
  }

  /** Calls `execute`, and judges its Result. */
  run(execute: () => Promise<AnyResult>): Promise<AnyResult> {
    const { world, node, name } = this;
    const owner = this.#owner;
    const isLate = !!owner?.body?.isOver;
    const startedAt = world.clock.now();
    this.#reach.limit(node.timeout);
    if (owner && !this.#isJoined) {
      this.#level = new Level(owner.attempt, owner, new Reach(world, this.#reach), world.tick());
      owner.attempt.savepoints.push(this.#level);
    }
    const expected = () => ({ propagation: node.propagation, ...(this.#body && { attempts: this.#attemptsIfKnown() }) });
    const running = world.spans.trace("transaction", name, execute, expected, (span) => (this.#span = span));
    return world.track(name, running, (result) => {
      this.#judge(result, isLate);
      this.#checkPromptness(startedAt);
    });
  }

  /** An attempt that is aborted before its BEGIN counts, and the model does not see it. */
  #attemptsIfKnown(): number | undefined {
    if (this.#owner) return 1;
    return this.#reach.mayBeAborted ? undefined : this.retries.attempts;
  }

  #judge(result: AnyResult, isLate: boolean): void {
    const { world, name, place } = this;
    const [level, body] = [this.#level, this.#body];
    const mayBeAborted = this.#reach.mayBeAborted || (!body?.failure && !!level?.reach.mayBeAborted);
    const isPassedOn = !result.ok && world.errors.has(result.error);
    if (level) Object.assign(level, { isOk: result.ok, endedAt: world.tick() });
    checkOutcome(world, name, result, body, mayBeAborted || !!level?.attempt.isDisconnected);

    if (result.ok) {
      if (level) world.atEnd(() => world.expect("result", !level.isDoomed, `${name} is ok, though a joined transaction failed`));
      if (!this.#owner && place.reach.mustBeAborted) place.onDoubt({ name, isSpent: true, isDealtWith: false });
      return;
    }
    if (this.#isJoined && this.#owner && body) this.#owner.isDoomed = true;
    if (!this.#owner && level) this.#judgeFailedAttempt(level.attempt, result.error);
    if (mayBeAborted || body?.failure) return;
    if (!body) {
      const isExplained = isPassedOn || isLate || (this.#mayBeMisplaced && tagOf(result.error) === "PropagationError");
      return world.expect("result", isExplained, `${name} did not start, for no reason: ${String(result.error)}`);
    }
    world.atEnd(() => {
      const check = level?.attempt.savepoints.length ? "savepoint" : "result";
      world.expect(check, level && this.#hasReasonToFail(level), `${name} failed for no reason: ${String(result.error)}`);
    });
  }

  get #mayBeMisplaced(): boolean {
    const { propagation } = this.node;
    if (!this.place.transaction) return propagation === "mandatory";
    return propagation === "new" && this.world.program.manager === "exclusive";
  }

  #judgeFailedAttempt(attempt: Attempt, error: unknown): void {
    const { world, name, node } = this;
    const isUnknown = attempt.commits > 0 && tagOf(error) === "CommitUnknownError";
    world.expect("result", isUnknown || !attempt.isUnknown, `${name} hides that its COMMIT is unknown`);
    attempt.isUnknown = isUnknown;
    if (isUnknown) {
      world.hasDoubt = true;
      this.place.onDoubt({ name, isSpent: false, isDealtWith: false });
    }
    const isDue = this.retries.hasMore && (attempt.hasConflict || node.retry?.always);
    world.expect("retry", !isDue || world.hasDoubt || this.#reach.mayBeAborted, `${name} was not retried`);
  }

  /** Tells whether a level whose body finished, with no abort, may fail all the same. */
  #hasReasonToFail(level: Level): boolean {
    const { world } = this;
    const { attempt } = level;
    if (level.isDoomed || level.isSpoiled(Infinity)) return true;
    if (level.parent) return attempt.hasFailedRelease;
    if (this.node.retry && world.hasConflict) return true;
    return attempt.savepoints.some((savepoint) => savepoint.mayHaveTakenOuterWrite(!!this.manager.inOrder));
  }

  /** A manager that can drop its connection lets an abort be answered, even if that connection is silent. Clean-up is waited for. */
  #checkPromptness(startedAt: number): void {
    const { world } = this;
    if (!this.manager.dropConnection || world.hasCleanUp) return;
    const late = world.clock.now() - Math.max(this.#reach.dueAt, startedAt);
    world.expect("hang", late < promptly, `${this.name} answered ${Math.round(late)} ms after its abort`);
  }
}
