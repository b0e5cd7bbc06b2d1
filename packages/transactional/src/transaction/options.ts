import { checkOption, checkOptions, checkTime, Retry, type RetryOptions } from "@mon/core/async";

// From the weakest to the strongest.
const isolations = ["read uncommitted", "read committed", "repeatable read", "serializable"] as const;
const propagations = ["join", "savepoint", "new", "mandatory"] as const;

/** An SQL isolation level. */
export type Isolation = "read uncommitted" | "read committed" | "repeatable read" | "serializable";

/** What to do inside a running transaction of the same manager. */
export type Propagation = "join" | "savepoint" | "new" | "mandatory";

/** The options of `withManager`. */
export interface TransactionOptions<E = Error> {
  /** By default the database's own. An inner transaction cannot ask for more than the running one has. */
  readonly isolation?: Isolation | undefined;
  /** Has the database refuse writes. Only the outermost transaction's setting counts. */
  readonly readOnly?: boolean | undefined;
  /** The most milliseconds for all attempts, the wait for a connection included. */
  readonly timeout?: number | undefined;
  /** `"join"` (default) takes part, `"savepoint"` fails on its own, `"new"` is a transaction apart, `"mandatory"` must join. */
  readonly propagation?: Propagation | undefined;
  /** Reruns the whole recipe after a serialization failure, a deadlock or a busy database, and whatever `when` adds. Off unless given. */
  readonly retry?: RetryOptions<E> | undefined;
}

/** Transaction options that have been checked. */
export interface Settings {
  readonly isolation: Isolation | undefined;
  readonly readOnly: boolean;
  readonly timeout: number | undefined;
  readonly propagation: Propagation;
  readonly retry: Retry | undefined;
}

function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (!choices.includes(value)) checkOption(name, value, false, `one of "${choices.join('", "')}"`);
}

const defaults: Settings = { isolation: undefined, readOnly: false, timeout: undefined, propagation: "join", retry: undefined };

/** Checks the transaction options that `operation` was given, and fills in their defaults. */
export function settingsOf(options: TransactionOptions<unknown> | undefined, operation = "withManager"): Settings {
  if (options === undefined) return defaults;
  checkOptions(operation, options);
  const { isolation, readOnly = false, timeout, propagation = "join", retry } = options;
  if (isolation !== undefined) checkChoice(`${operation}: isolation`, isolation, isolations);
  checkOption(`${operation}: readOnly`, readOnly, typeof readOnly === "boolean", "a boolean");
  if (timeout !== undefined) checkTime(`${operation}: timeout`, timeout);
  checkChoice(`${operation}: propagation`, propagation, propagations);
  return { isolation, readOnly, timeout, propagation, retry: retry === undefined ? undefined : new Retry(retry, 10) };
}

/** Tells whether `wanted` promises more than `running`. */
export const isStronger = (wanted: Isolation, running: Isolation): boolean =>
  isolations.indexOf(wanted) > isolations.indexOf(running);
