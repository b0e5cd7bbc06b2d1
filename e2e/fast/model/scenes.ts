// Programs in which several parts must meet at one moment. A program that grows freely seldom has all of them.
import type { LockName, Node } from "./program.js";
import type { Random } from "./random.js";

type Settings = Partial<Pick<Node<"transaction">, "link" | "propagation" | "timeout">>;

/** Each scene has a fixed outline, and draws its details. */
export class Scenes {
  readonly #random: Random;
  readonly #lock: LockName;

  constructor(random: Random) {
    this.#random = random;
    this.#lock = random.pick(["mutex", "keyed", "leased"]);
  }

  any(): Node {
    return this[this.#random.weighted({ contendedLock: 4, writeBesideSavepoint: 3, timeoutAtCommit: 1, timeoutInRetry: 1 })]();
  }

  /** Transactions and Lockers want one lock, by themselves or inside work that holds it. */
  contendedLock(): Node {
    const crowd = (inTransaction: boolean) => this.#sideBySide(this.#some(2, () => this.#contender(inTransaction)));
    switch (this.#random.pick(["nobody", "a Locker", "a transaction", "a Locker in a transaction"] as const)) {
      case "nobody":
        return crowd(false);
      case "a Locker":
        return this.#locker([crowd(false)]);
      case "a transaction":
        return this.#transaction([this.#locker(this.#work(true)), crowd(true), ...this.#work(true)]);
      case "a Locker in a transaction":
        return this.#transaction([this.#locker([crowd(true)]), ...this.#work(true)]);
    }
  }

  /** A transaction writes before, while or after its savepoint fails. */
  writeBesideSavepoint(): Node {
    const random = this.#random;
    const inner = random.chance(0.3) ? [this.#transaction(this.#work(true), { propagation: "savepoint" })] : [];
    const failing = this.#transaction([...this.#work(true), ...inner, { op: "fail", by: "result", once: false }], {
      propagation: "savepoint",
      timeout: random.pick([undefined, undefined, 2, 4]),
    });
    const writer = this.#transaction([this.#step(random.below(8)), this.#write()]);
    return this.#transaction([this.#sideBySide([failing, writer]), this.#write()]);
  }

  /** The time of an attempt runs out before, while or after its transaction commits. */
  timeoutAtCommit(): Node {
    const body = [this.#transaction(this.#work(true)), this.#step(5)];
    const limited: Node = { op: "timeout", copy: this.#copy(), ms: 1 + this.#random.below(6), body };
    const always = this.#random.chance(0.5);
    return { op: "retry", copy: this.#copy(), attempts: 2, always, delayFor: undefined, body: [limited] };
  }

  /** The time for all attempts runs out during one of them, or between two. */
  timeoutInRetry(): Node {
    const body: Node[] = [this.#transaction(this.#work(true)), { op: "fail", by: "throw", once: this.#random.chance(0.5) }];
    const retry: Node = { op: "retry", copy: this.#copy(), attempts: 3, always: false, delayFor: 7, body };
    return { op: "timeout", copy: this.#copy(), ms: 1 + this.#random.below(20), body: [retry] };
  }

  #contender(inTransaction: boolean): Node {
    if (this.#random.chance(0.25)) return this.#locker(this.#work(inTransaction));
    const link = this.#random.weighted({ nested: 4, detached: 2, awaited: 1 });
    return this.#transaction([this.#locker(this.#work(true)), ...this.#work(true)], { propagation: "new", link });
  }

  #transaction(body: Node[], { link = "nested", propagation = "join", timeout }: Settings = {}): Node {
    return { op: "transaction", form: "withManager", copy: this.#copy(), link, propagation, timeout, retry: undefined, body };
  }

  /** Its wait has a limit, as a transaction that is awaited in a step rightly waits for its parent's lock. */
  #locker(body: Node[]): Node {
    return { op: "locker", form: "withLock", link: "nested", copy: this.#copy(), lock: this.#lock, wait: 100, body };
  }

  #sideBySide(body: Node[]): Node {
    return { op: "group", copy: this.#copy(), by: "allSettled", concurrency: 4, body };
  }

  #work(inTransaction: boolean): Node[] {
    const random = this.#random;
    return this.#some(1, () => (inTransaction && random.chance(0.6) ? this.#write() : this.#step(random.pick([0, 2, 5]))));
  }

  #step(ms: number): Node {
    return { op: "step", ms, heedsSignal: false };
  }

  #write(): Node {
    return { op: "query", writes: true, client: "tx", manner: "awaited", slow: false, conflictsOnce: false };
  }

  #some(least: number, make: () => Node): Node[] {
    return Array.from({ length: least + this.#random.below(2) }, make);
  }

  #copy(): Node<"group">["copy"] {
    return this.#random.pick(["esm", "esm", "cjs"]);
  }
}
