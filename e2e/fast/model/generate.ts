// Makes the program of a seed.
import { type Link, type LockName, maxDelay, type Node, type Op, type Program, type RetryPlan } from "./program.js";
import { Random } from "./random.js";
import { Scenes } from "./scenes.js";

/** What lies around the node that is being made. */
interface Place {
  readonly depth: number;
  readonly inTransaction: boolean;
  readonly underLock: boolean;
  /** The locks that `flatMap` leads here from. */
  readonly reentrant: readonly LockName[];
}

/** A program that dwells on one subject reaches its corners, which an even mix seldom does. */
const themes = {
  mixed: {},
  savepoints: { transaction: 14, recover: 8, group: 6, locker: 0 },
  locks: { locker: 14, group: 7, transaction: 8 },
  retries: { retry: 8, timeout: 6, mapError: 3, transaction: 9 },
  cleanUp: { gen: 8, finally: 4, using: 4, timeout: 4 },
} satisfies Record<string, Partial<Record<Op, number>>>;

class Generator {
  readonly #random: Random;
  readonly #theme: keyof typeof themes;
  readonly #favouriteLock: LockName;
  #budget: number;

  constructor(random: Random) {
    this.#random = random;
    this.#theme = random.weighted({ mixed: 2, savepoints: 2, locks: 3, retries: 2, cleanUp: 1 });
    this.#favouriteLock = random.pick(["mutex", "keyed", "leased", "leased"]);
    this.#budget = 4 + random.below(7);
  }

  nodes(place: Place, least = 1): Node[] {
    const inner = { ...place, depth: place.depth + 1 };
    return Array.from({ length: least + this.#random.pick([0, 0, 1, 1, 2]) }, () => this.node(inner));
  }

  node(place: Place): Node {
    const isLeaf = this.#budget <= 0 || place.depth > 6 || (place.depth > 1 && this.#random.chance(0.4));
    if (isLeaf) return this.#leaf(place);
    this.#budget--;
    return this.#parent(place);
  }

  #leaf({ inTransaction }: Place): Node {
    const random = this.#random;
    const op = random.weighted({ step: 4, fail: 1, query: inTransaction ? 8 : 0, hook: inTransaction ? 2 : 0 });
    if (op === "step") return { op, ms: random.pick([0, 0, 2, 5, 12, 25]), heedsSignal: random.chance(0.3) };
    if (op === "fail") return { op, by: random.pick(["throw", "result", "fromPromise"]), once: random.chance(0.5) };
    if (op === "hook") return { op, on: random.pick(["afterCommit", "afterRollback"]) };
    return {
      op,
      writes: random.chance(0.85),
      client: random.pick(["tx", "currentTransaction"]),
      manner: random.weighted({ awaited: 6, caught: 1, "not awaited": 1 }),
      slow: random.chance(0.12),
      conflictsOnce: random.chance(0.06),
    };
  }

  #parent(place: Place): Node {
    const random = this.#random;
    const even = { transaction: 8, locker: 4, group: 4, recover: 3, gen: 3, retry: 2, timeout: 2, asyncTry: 2 };
    const op = random.weighted({ ...even, mapError: 1, finally: 1, using: 1, ...themes[this.#theme] });
    const copy = random.pick(["esm", "esm", "cjs"]);
    switch (op) {
      case "transaction":
        return this.#transaction(place, copy);
      case "locker":
        return this.#locker(place, copy);
      case "asyncTry": {
        const link = this.#link(false);
        return { op, link, copy, body: this.nodes(beyond(link, place)) };
      }
      case "recover":
      case "mapError":
        return { op, body: this.nodes(place) };
      case "gen":
        return { op, pause: random.pick([0, 0, 0, 6]), body: this.nodes(place), cleanUp: this.nodes(place, 0) };
      case "finally":
      case "using":
        return { op, copy, body: this.nodes(place), cleanUp: this.nodes(place, 0) };
      case "retry":
        return { op, copy, ...this.#retry(), body: this.nodes(place) };
      case "timeout":
        return { op, copy, ms: this.#time(), body: this.nodes(place) };
      case "group": {
        const by = random.weighted({ all: 3, allSettled: 4, any: 1, each: 2, stream: 1, "stream and break": 1 });
        const inner = by.startsWith("stream") ? beyond("awaited", place) : place;
        return { op, copy, by, concurrency: random.pick([1, 2, 2, 4, 4]), body: this.nodes(inner, 2) };
      }
    }
  }

  #transaction(place: Place, copy: Node<"transaction">["copy"]): Node {
    const random = this.#random;
    const form = random.weighted({ withManager: 8, run: 1, "run a generator": 1, decorator: 1 });
    const link = form === "decorator" ? random.pick(["bare", "bare", "detached"]) : this.#link(form === "withManager");
    const propagation = place.inTransaction
      ? random.weighted({
          join: 3,
          savepoint: this.#theme === "savepoints" ? 14 : 4,
          new: this.#theme === "locks" ? 8 : 3,
          mandatory: 1,
        })
      : random.weighted({ join: 16, savepoint: 2, new: 2, mandatory: 1 });
    const timeout = random.chance(0.25) ? this.#time() : undefined;
    const retry = random.chance(this.#theme === "retries" ? 0.5 : 0.2) ? this.#retry() : undefined;
    const body = this.nodes({ ...beyond(link, place), inTransaction: true });
    return { op: "transaction", form, link, copy, propagation, timeout, retry, body };
  }

  #locker(place: Place, copy: Node<"locker">["copy"]): Node {
    const random = this.#random;
    const form = random.weighted({ withLock: 6, run: 1 });
    const link = this.#link(form === "withLock");
    const lock = random.chance(0.8) ? this.#favouriteLock : random.pick(["mutex", "keyed", "leased"]);
    const { reentrant } = beyond(link, place);
    // A wait for a second lock could rightly be for ever, and must not be taken for a hang.
    const mayDeadlock = place.underLock && !reentrant.includes(lock);
    const wait = mayDeadlock || random.chance(0.2) ? random.pick([0, 8, 100, 100]) : undefined;
    const body = this.nodes({ ...place, underLock: true, reentrant: [...reentrant, lock] });
    return { op: "locker", form, link, copy, lock, wait, body };
  }

  #link(mayNest: boolean): Link {
    return this.#random.weighted({ nested: mayNest ? 14 : 0, awaited: 2, bare: 1, detached: 2, "detached with signal": 1 });
  }

  #retry(): RetryPlan {
    const random = this.#random;
    const delayFor = random.pick([undefined, undefined, undefined, 0, 7, maxDelay + 1]);
    return { attempts: random.pick([2, 2, 3]), always: random.chance(0.5), delayFor };
  }

  #time(): number {
    return this.#random.pick([1, 2, 3, 4, 6, 10, 20, 20, 500]);
  }
}

const beyond = (link: Link, place: Place): Place => (link === "nested" ? place : { ...place, reentrant: [] });

/** One program in this many is a scene. */
const sceneEvery = 3;

export function generate(seed: number): Program {
  const random = new Random(seed);
  const outermost = { depth: 1, inTransaction: false, underLock: false, reentrant: [] };
  const generator = new Generator(random);
  const grow = () => Array.from({ length: random.pick([1, 1, 2]) }, () => generator.node(outermost));
  return {
    manager: random.weighted({ full: 6, plain: 2, exclusive: 1 }),
    latency: random.pick([0, 1, 1]),
    traced: random.chance(0.5),
    body: seed % sceneEvery === 0 ? [new Scenes(random).any()] : grow(),
  };
}
