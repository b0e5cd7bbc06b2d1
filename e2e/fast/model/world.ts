// What the parts of one run share.
import type { KeyedMutex, Lock, Mutex } from "@mon/transactional";
import type { Clock } from "./clock.js";
import type { AnyResult, Copies } from "./copies.js";
import type { Backend, Database } from "./database.js";
import { delay, type Fault, Injected, Injector } from "./faults.js";
import { LeasedLock } from "./leased-lock.js";
import { type LockName, type Node, numbered, type Program } from "./program.js";
import type { Attempt } from "./rules/levels.js";
import { Reach } from "./rules/reach.js";
import { Spans } from "./rules/spans.js";
import type { Check, Stage } from "./stage.js";

export interface Violation {
  readonly check: Check;
  readonly message: string;
}

export class World implements Stage {
  readonly clock: Clock;
  readonly injector: Injector;
  readonly database: Database;
  readonly caller = new AbortController();
  readonly violations: Violation[] = [];
  readonly history: string[] = [];
  /** The errors that steps and Executables have ended with, and that may therefore be passed on. */
  readonly errors = new Set<unknown>();
  readonly mutex: Mutex;
  readonly keyed: KeyedMutex;
  readonly leased: LeasedLock = new LeasedLock(this);
  readonly spans = new Spans(this);
  /** How far the caller's abort must reach. */
  readonly reach = new Reach(this);
  /** Those of the time limits and groups. */
  readonly reaches: Reach[] = [];
  readonly attempts: Attempt[] = [];
  readonly hasCleanUp: boolean;
  hasConflict = false;
  hasDoubt = false;
  readonly #running = new Set<Violation>();
  readonly #haveRun = new Set<Node>();
  readonly #numbers: Map<Node, number>;
  readonly #lastChecks: (() => void)[] = [];
  #ticks = 0;

  constructor(
    readonly copies: Copies,
    readonly backend: Backend,
    readonly program: Program,
    faults: readonly Fault[],
  ) {
    this.#numbers = numbered(program.body);
    this.hasCleanUp = [...this.#numbers.keys()].some((node) => "cleanUp" in node && node.cleanUp.length > 0);
    this.mutex = new copies.esm.Mutex();
    this.keyed = new copies.cjs.KeyedMutex();
    this.clock = backend.clock();
    this.injector = new Injector(faults, {
      abort: () => this.#abort(),
      hasLease: () => !!this.leased.holder,
      loseLease: (isReported) => this.leased.lose(isReported),
      log: (line) => this.log(line),
    });
    this.database = backend.database(program, this.clock, this.injector);
  }

  #abort(): void {
    this.reach.abort();
    this.caller.abort(new Error("The caller aborted"));
  }

  lockOf(name: LockName): Lock<unknown> {
    return name === "keyed" ? this.keyed.for("key") : this[name];
  }

  /** Tells whether some time limit, group or lost lease may have aborted its work. */
  mayHaveAbortedInside(): boolean {
    return this.leased.hasLostOne || this.reaches.some((reach) => reach.mayBeAborted);
  }

  isFirstRun(node: Node): boolean {
    return !this.#haveRun.has(node) && !!this.#haveRun.add(node);
  }

  /** Tells whether all work that has begun has ended. */
  get isIdle(): boolean {
    return this.#running.size === 0;
  }

  /** Notes work that must end, which it says by calling the function that this gives. */
  begin(name: string, check: Check = "hang"): () => void {
    const ifUnended = { check, message: `${name} never ended` };
    this.#running.add(ifUnended);
    return () => this.#running.delete(ifUnended);
  }

  /** Notes an execution that must end, and shows `onResult` its Result before anyone else. */
  track(name: string, running: Promise<AnyResult>, onResult?: (result: AnyResult) => void): Promise<AnyResult> {
    const end = this.begin(name);
    void running.then((result) => {
      this.log(`${name} gave ${result.ok ? "ok" : String(result.error)}`);
      onResult?.(result);
      end();
    });
    return running;
  }

  /** Does the work of a callback, which takes some time, and can be delayed or made to fail. */
  async act(label: string, milliseconds = 0, signal?: AbortSignal): Promise<void> {
    const mishap = this.injector.pass(label, ["delay", "fail"]);
    await this.sleep(milliseconds + (mishap === "delay" ? delay : 0), signal);
    if (mishap !== "fail") return;
    const error = new Injected(`${label} failed`);
    this.errors.add(error);
    throw error;
  }

  readonly onCleanupError = (error: unknown): void => {
    this.log(`onCleanupError: ${String(error)}`);
    this.expect("result", !(error instanceof TypeError), `a clean-up failed with ${String(error)}`);
  };

  /** Gives a number that grows with each call, and so orders events that the clock cannot. */
  tick(): number {
    return ++this.#ticks;
  }

  nameOf(node: Node): string {
    return `#${this.#numbers.get(node) ?? 0} ${node.op}`;
  }

  log(line: string): void {
    this.history.push(`${Math.round(this.clock.now())} ms  ${line}`);
  }

  expect(check: Check, holds: unknown, message: string): void {
    if (holds) return;
    this.violations.push({ check, message });
    this.log(`!! ${message}`);
  }

  /** Has a check made once nothing is left to happen. */
  atEnd(check: () => void): void {
    this.#lastChecks.push(check);
  }

  makeLastChecks(): void {
    for (const { check, message } of this.#running) this.expect(check, false, message);
    for (const check of this.#lastChecks) check();
  }

  /** Waits, and with a signal rejects when that aborts. */
  sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
    if (milliseconds === 0) return Promise.resolve();
    return new Promise((resolve, reject) => {
      const cancel = this.clock.after(milliseconds, () => {
        signal?.removeEventListener("abort", stop);
        resolve();
      });
      function stop() {
        cancel();
        reject(signal?.reason);
      }
      if (signal?.aborted) stop();
      else signal?.addEventListener("abort", stop, { once: true });
    });
  }
}
