// What another copy or release of mon may touch in the async engine. A recipe's steps run in whichever loop it is handed to, so
// every name here keeps its meaning for good. An optional member is missing in the first release, and is tested for before use.
import type { Result } from "../result-types.js";
import type { ExecuteOptions, Signal } from "./executable.js";

/** A Result of any types. The engine works on these, and each package states the real types in its interfaces. */
export type AnyResult = Result<unknown, unknown>;

/** A Result now, or a native promise of one. */
export type Progress = AnyResult | Promise<AnyResult>;

/** Turns the result so far into the next one. A throw or a rejection becomes the error. */
export type Step = (result: AnyResult, run: AnyRun) => Progress;

/** Something whose steps can be put on a run's stack. */
export interface Loadable {
  /** Has the run do these steps next and `later` after them, and gives the success that they start from. */
  load(run: AnyRun, later?: Step): AnyResult;
}

/** A stretch of work that can be aborted, of any release. */
export interface AnyScope {
  /** Once the scope is aborted, its reason as an `Error`. */
  readonly aborted: Error | undefined;
  /** The reason, as it was given. */
  readonly reason?: unknown;
  /** The signal to hand to callbacks. */
  readonly signal: Signal;
  /** The scope of the latest `timeout` in this one, which follows it until the next one starts. */
  inner?: AnyScope | undefined;
  /** The one listener that the first release's packages set. Later ones use `whenAborted`. */
  onAbort?: ((error: Error) => void) | undefined;
  /** Aborts this scope and all inside it, however deep. The first reason stands. */
  abort(reason?: unknown): void;
  /** Throws the reason if the scope is aborted. */
  check(): void;
  /** Lets go of the parent. */
  close(): void;
  /** Waits for `pending`, or rejects on abort. A scope waits for one thing at a time. */
  race<T>(pending: T | PromiseLike<T>): Promise<T>;
  /** As on a signal, which is how a scope of the first release follows this one. */
  addEventListener?(type: "abort", listener: () => void): void;
  /** As on a signal. */
  removeEventListener?(type: "abort", listener: () => void): void;
}

/** One execution of a recipe, of any release. */
export interface AnyRun {
  /** The steps still to come, the next one last. */
  readonly steps: Step[];
  /** The options that it was executed with. */
  readonly options: ExecuteOptions | undefined;
  /** The scope of the running step. */
  scope: AnyScope;
  /** How many nested Executables are spent: they took effect, or may have, in spite of an abort. No retry may run those again. */
  spent: number;
  /** The doubts that no `recover` has dealt with, each with whether the run's present error stands for it. */
  doubts?: Map<Error, boolean> | undefined;
  /** Gives what callbacks get last. */
  context(): unknown;
  /** Calls a user's callback unless the run is aborted, waits for its value unless an abort comes first, and hands that to `next`. A step, or a `next`, returns what this gives as it is. */
  call(callback: (input: unknown, context: unknown) => unknown, input: unknown, next?: (value: unknown) => Progress): Progress;
  /** Carries on with what the callback of `operation` gave: a recipe of this run's kind, a Result or an Executable. */
  follow(next: unknown, operation?: string): Progress;
}

/** Hears of a doubt: an error which says that work may have taken effect, and must not be run again. */
export type DoubtListener = (doubt: Error) => void;

/** The options that a run hands to a nested Executable. Keys that a run does not know travel on. */
export interface NestedOptions extends ExecuteOptions {
  /** Says that work in the Executable is spent. */
  readonly spent?: (() => void) | undefined;
  /** Gets the doubts that the Executable ends with. */
  readonly onDoubt?: DoubtListener | undefined;
}

/** What `yield*` of a recipe hands to the driver of a generator, which resumes it with the recipe's success. */
export interface Delegation {
  /** The recipe to run. */
  readonly recipe: unknown;
}

/** What the engine reads of the state under `globalThis[Symbol.for("mon.transactional")]`. */
export interface SharedContext {
  /** The one `AsyncLocalStorage`, from the time that the program has a transaction or a leased lock to run. */
  storageInUse?:
    | {
        getStore(): { readonly onDoubt?: DoubtListener | undefined } | undefined;
        run<T>(store: object, work: () => T): T;
      }
    | undefined;
}
