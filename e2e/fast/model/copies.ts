// Loads the two builds of the packages.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type * as transactional from "@mon/transactional";
import type { ExecuteOptions, Lock, Result, TransactionManager } from "@mon/transactional";
import type { CopyName } from "./program.js";

export type AnyResult = Result<unknown, unknown>;

export interface Context {
  readonly signal: AbortSignal;
  readonly lease?: unknown;
}

export interface Executable {
  execute(options?: ExecuteOptions): Promise<AnyResult>;
}

/** A recipe of any kind. A generated program has no static types, so each has here the methods of all three. */
export interface Recipe extends Executable, AsyncIterable<unknown> {
  map(f: (value: unknown) => unknown): Recipe;
  flatMap(f: (value: unknown, context: never) => unknown): Recipe;
  mapError(f: (error: unknown) => unknown): Recipe;
  recover(f: (error: unknown) => unknown): Recipe;
  retry(options: object): Recipe;
  timeout(milliseconds: number): Recipe;
  finally(f: () => unknown): Recipe;
  withManager(manager: TransactionManager<unknown>, options: object): Recipe;
  withLock(lock: Lock<unknown>, options: object): Recipe;
}

interface Statics {
  of(f: (context: Context) => unknown): Recipe;
  gen(body: () => AsyncGenerator<unknown>): Recipe;
}

interface Runs<Target> {
  run(target: Target, body: (context: never) => unknown, options: object): Promise<AnyResult>;
}

type Together = (recipes: Recipe[], options: object) => Recipe;
type ItemCallback = (item: number) => Recipe;

/** What the programs use of one build. */
export interface Copy extends Pick<
  typeof transactional,
  "currentTransaction" | "Mutex" | "KeyedMutex" | "CommitUnknownError" | "RolledBackError"
> {
  AsyncTry: Statics &
    Record<"all" | "allSettled" | "any", Together> & {
      using(acquire: (context: Context) => unknown, use: () => unknown, release: () => unknown): Recipe;
    };
  Transactional: Statics & Runs<TransactionManager<unknown>>;
  Locker: Statics & Runs<Lock<unknown>>;
  transactional(
    manager: TransactionManager<unknown>,
    options: object,
  ): (method: () => Promise<AnyResult>, context: { kind: "method" }) => () => Promise<AnyResult>;
  each(source: () => unknown, f: ItemCallback, options: object): Recipe;
  stream(source: () => unknown, f: ItemCallback, options: object): AsyncIterable<AnyResult>;
  ok: (value?: unknown) => AnyResult;
  error: (error: unknown) => AnyResult;
  errorOrThrow: (result: AnyResult) => unknown;
  matchError<T>(error: unknown, handlers: Record<string, () => T>, otherwise: () => T): T;
  AsyncResult: { fromPromise(promise: Promise<unknown>, toError: (reason: unknown) => unknown): PromiseLike<AnyResult> };
}

export type Copies = Record<CopyName, Copy>;

const packages = ["@mon/try", "@mon/transactional", "@mon/result"];

/** Loads the packages that the file `from` would get. */
export async function loadCopies(from: string | URL): Promise<Copies> {
  const require = createRequire(from);
  const importOf = (name: string) => import(pathToFileURL(require.resolve(name).replace(/\.cjs$/, ".js")).href);
  return {
    esm: Object.assign({}, ...(await Promise.all(packages.map(importOf)))),
    cjs: Object.assign({}, ...packages.map((name) => require(name))),
  };
}
