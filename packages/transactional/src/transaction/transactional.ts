import { refuse } from "@mon/core";
import { type BoundExecutable, brandRecipe, type Callback } from "@mon/core/async";
import { AdoptingRecipe, bind } from "../adopting-recipe.js";
import type { ErrorIn, NeedsOf, StepError, Steps, StepValue, Typed, ValueIn } from "../steps.js";
import { Job } from "./job.js";
import type { TransactionManager, Tx } from "./manager.js";
import { settingsOf, type TransactionOptions } from "./options.js";
import { transact } from "./transact.js";

/** Steps to run in one transaction, on any client that is a `Client`. A success commits, and an error never does. */
export interface Transactional<out T, out E = Error, in Client = unknown>
  extends Typed<"Transactional", T, E, Client>, TransactionalMethods {}

/** The methods of a Transactional. */
export interface TransactionalMethods extends Steps<"Transactional"> {
  /** Says where and how the transaction runs. Nothing does before `execute`. */
  withManager<R, Client extends NeedsOf<R>>(
    this: R,
    manager: TransactionManager<Client>,
    options?: TransactionOptions<ErrorIn<R>>,
  ): BoundExecutable<ValueIn<R>, ErrorIn<R> | Error>;
}

/** The ways to make a Transactional. */
export interface TransactionalStatics {
  /** Starts with what `f` gives. A Result is adopted, so its error rolls back. */
  of<U, Client = unknown>(f: (tx: Tx<Client>) => U): Transactional<StepValue<Awaited<U>>, StepError<Awaited<U>> | Error, Client>;
  /** Another name for `of`. */
  ofChecked: TransactionalStatics["of"];
}

// The class is inside a function so that a bundler can drop it whole.
function defineTransactional(): object {
  // Types are erased here, and `TransactionalMethods` states them.
  class TransactionalRecipe extends AdoptingRecipe {
    withManager(manager: TransactionManager<unknown> | undefined, options?: TransactionOptions<unknown>) {
      if (
        typeof manager?.begin !== "function" ||
        typeof manager.commit !== "function" ||
        typeof manager.rollback !== "function"
      ) {
        return refuse("withManager to get a manager with begin, commit and rollback", manager);
      }
      return bind((...job) => transact(new Job(...job)), this, manager, settingsOf(options));
    }
  }
  brandRecipe(TransactionalRecipe, "Transactional");
  const of = (f: Callback) => TransactionalRecipe.of(f);
  return { of, ofChecked: of };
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
