import { type Callback, type Erased, type ErrorOf, refuse, type Result } from "@mon/core";
import {
  brandRecipe,
  type ExecuteOptions,
  makeYieldable,
  type Runnable,
  type StepError,
  type StepValue,
  type Yieldable,
} from "@mon/core/async";
import { AdoptingRecipe } from "../adopting-recipe.js";
import type { BodyError, BodyValue, Fitting, Yielded } from "../body.js";
import { bind, executeOptionsOf } from "../bound.js";
import type { ErrorIn, Family, NeedsOf, Steps, Typed, ValueIn } from "../steps.js";
import { putStorageToUse } from "../surroundings.js";
import type { ClientOf, TransactionManager, Tx } from "./manager.js";
import { settingsOf, type TransactionOptions } from "./options.js";
import { executeTransaction } from "./transact.js";

/** Steps to run in one transaction, on any client that is a `Client`. A success commits, and an error never does. */
export interface Transactional<out T, out E = Error, in Client = unknown>
  extends Typed<"Transactional", T, E, Client>, Yieldable<T, E, "Transactional", Client>, TransactionalMethods {}

interface TransactionalFamily extends Family {
  readonly kind: "Transactional";
  readonly recipe: Transactional<this["value"], this["error"], this["needs"]>;
  readonly context: Tx<this["needs"]>;
}

/** The methods of a Transactional. */
export interface TransactionalMethods extends Steps<TransactionalFamily> {
  /** Says where and how the transaction runs. Nothing does before `execute`. */
  withManager<R, Client extends NeedsOf<R>>(
    this: R,
    manager: TransactionManager<Client>,
    options?: TransactionOptions<ErrorIn<R>>,
  ): Runnable<ValueIn<R>, ErrorIn<R> | Error>;
  /** The same for a manager that is one of several, such as `url ? pgManager(pool) : pgliteManager(db)`. Each must fit. */
  withManager<R>(
    this: R,
    manager: TransactionManager<NeedsOf<R>>,
    options?: TransactionOptions<ErrorIn<R>>,
  ): Runnable<ValueIn<R>, ErrorIn<R> | Error>;
}

/** The ways to make a Transactional, and to run one at once. */
export interface TransactionalStatics {
  /** Starts with what `f` gives. A Result is adopted, so its error rolls back. */
  of<U, Client = unknown>(f: (tx: Tx<Client>) => U): Transactional<StepValue<Awaited<U>>, StepError<Awaited<U>> | Error, Client>;
  /** Another name for `of`. */
  ofChecked: TransactionalStatics["of"];
  /**
   * Makes a recipe of an async generator, which starts anew at each attempt. `yield*` of another Transactional runs it in the same
   * transaction; that of any recipe, Result or AsyncResult gives the value or ends with the error. A returned Result is adopted.
   *
   * @example
   * Transactional.gen(async function* () {
   *   for (const line of lines) yield* takeStock(line);
   * });
   */
  gen<Y extends Yielded<"Transactional">, R, Client = unknown>(
    body: (tx: Tx<Client>) => AsyncGenerator<Y, R, unknown>,
  ): Transactional<StepValue<R>, ErrorOf<Y> | StepError<R> | Error, Client & NeedsOf<Y>>;
  /**
   * Runs a transaction now, and never rejects. `body` is what `of` or `gen` takes, and a recipe that it returns is run.
   *
   * @example
   * await Transactional.run(manager, (tx) => tx.client.query("delete from carts"), { timeout: 2_000 });
   */
  run<Client, U>(
    manager: TransactionManager<Client>,
    body: ((tx: Tx<NoInfer<Client>>) => U) & Fitting<U, "Transactional", NoInfer<Client>>,
    options?: TransactionOptions<BodyError<NoInfer<U>>> & ExecuteOptions,
  ): Promise<Result<BodyValue<U>, BodyError<U>>>;
  /** The same for a manager that is one of several. `tx.client` is any of their clients. */
  run<Manager extends TransactionManager<unknown>, U>(
    manager: Manager,
    body: ((tx: Tx<ClientOf<Manager>>) => U) & Fitting<U, "Transactional", ClientOf<Manager>>,
    options?: TransactionOptions<BodyError<NoInfer<U>>> & ExecuteOptions,
  ): Promise<Result<BodyValue<U>, BodyError<U>>>;
}

/** Gives a manager as it is, and throws a `TypeError` for anything else. */
export function checkManager(operation: string, candidate: unknown): TransactionManager<unknown> {
  // The three methods are all that makes a manager.
  const manager = candidate as TransactionManager<unknown> | undefined;
  if (typeof manager?.begin !== "function" || typeof manager.commit !== "function" || typeof manager.rollback !== "function") {
    return refuse("a manager with begin, commit and rollback", candidate, operation);
  }
  putStorageToUse();
  return manager;
}

const transactionKeys = ["isolation", "readOnly", "timeout", "propagation", "retry"] satisfies (keyof TransactionOptions)[];

// The class is inside a function so that a bundler can drop it whole.
function defineTransactional(): object {
  // Types are erased here, and `TransactionalMethods` states them.
  class TransactionalRecipe extends AdoptingRecipe implements Erased<TransactionalMethods> {
    withManager(manager: unknown, options?: TransactionOptions<unknown>) {
      return bind(executeTransaction, this, checkManager("withManager", manager), settingsOf(options));
    }
  }
  brandRecipe(TransactionalRecipe, "Transactional");
  makeYieldable(TransactionalRecipe);

  const of = (f: Callback) => TransactionalRecipe.of("Transactional.of", f);
  return {
    of,
    ofChecked: of,
    gen: (body: Callback) => TransactionalRecipe.gen("Transactional.gen", body),
    run(given: unknown, body: Callback, options?: TransactionOptions<unknown> & ExecuteOptions) {
      const manager = checkManager("Transactional.run", given);
      const recipe = TransactionalRecipe.ofBody("Transactional.run", body);
      const settings = settingsOf(options, "Transactional.run");
      return executeTransaction(recipe, manager, settings, executeOptionsOf(options, transactionKeys));
    },
  } satisfies Erased<TransactionalStatics>;
}

/**
 * Makes recipes that run in a transaction.
 *
 * @example
 * await Transactional.of((tx: Tx<PoolClient>) => tx.client.query("delete from carts"))
 *   .withManager(pgManager(pool))
 *   .execute();
 */
export const Transactional = /* @__PURE__ */ defineTransactional() as TransactionalStatics;
