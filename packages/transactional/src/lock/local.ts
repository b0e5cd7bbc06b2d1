import { checkCount } from "@mon/core/async";
import type { Outcome } from "../outcome.js";
import type { Patience } from "../protocol.js";
import { Queue } from "../queue.js";
import type { AcquireOptions, Lock } from "./lock.js";

/** A lock within this process. Waiters are served first come, first served. */
export interface LocalLock extends Lock {
  /** Waits for the lock, and gives an error Result if `signal` aborts or `wait` runs out first. `withLock` calls this, and is the safer way. */
  lock(options?: Partial<AcquireOptions>): Outcome<void>;
  /** Gives the lock back, and throws if it is not held. */
  unlock(): void;
}

/** Tells a lock that is no more than a queue of this module's: its `lock` cannot fail unless it is given a signal or a `wait`. */
export const isLocal = (lock: unknown): lock is LocalLock =>
  lock instanceof KeyLock || (lock instanceof Semaphore && lock.lock === (Semaphore.prototype as Semaphore).lock);

/** A lock that lets a number of holders in at once. */
export interface Semaphore extends LocalLock {}

/**
 * A lock that lets `permits` holders in at once.
 *
 * @example
 * await Locker.of(() => render(page)).withLock(new Semaphore(4)).execute();
 */
export const Semaphore: new (permits: number) => Semaphore = class Semaphore implements LocalLock {
  readonly #queue: Queue;

  constructor(permits: number) {
    checkCount("Semaphore: permits", permits);
    this.#queue = new Queue(permits);
  }

  get triesOnce() {
    return true;
  }

  lock(patience?: Patience) {
    return this.#queue.take(patience);
  }

  unlock() {
    this.#queue.give();
  }
};

/** A lock with one holder at a time. */
export interface Mutex extends LocalLock {}

/**
 * A lock with one holder at a time. It is not re-entrant.
 *
 * @example
 * await Locker.of(() => refreshToken()).withLock(mutex).execute();
 */
export const Mutex: new () => Mutex = class Mutex extends Semaphore {
  constructor() {
    super(1);
  }
};

class KeyLock implements LocalLock {
  readonly #queues: Map<unknown, Queue>;

  constructor(
    readonly source: object,
    readonly name: unknown,
    queues: Map<unknown, Queue>,
  ) {
    this.#queues = queues;
  }

  get triesOnce() {
    return true;
  }

  lock(patience?: Patience) {
    const queue = this.#queues.get(this.name) ?? new Queue();
    const outcome = queue.take(patience);
    if (!queue.idle) this.#queues.set(this.name, queue);
    return outcome;
  }

  unlock() {
    const queue = this.#queues.get(this.name) ?? new Queue();
    queue.give();
    if (queue.idle) this.#queues.delete(this.name);
  }
}

/** A Mutex for each key, which takes memory only while the key is held or waited for. */
export interface KeyedMutex<in Key = unknown> {
  /** Gives the lock for a key. Keys are compared as in a `Map`. */
  for(key: Key): LocalLock;
  /** How many keys are held or waited for. */
  readonly size: number;
}

/**
 * A Mutex for each key, which takes memory only while the key is held or waited for.
 *
 * @example
 * await Locker.of(() => openAccount(user)).withLock(locks.for(user.id)).execute();
 */
export const KeyedMutex: new <Key = unknown>() => KeyedMutex<Key> = class KeyedMutex {
  readonly #queues = new Map<unknown, Queue>();

  get size() {
    return this.#queues.size;
  }

  for(key: unknown): LocalLock {
    return new KeyLock(this, key, this.#queues);
  }
};
