import { frameOf, surroundings } from "../surroundings.js";
import type { ClientOf, TransactionManager, Tx } from "./manager.js";

/**
 * Gives the transaction of `manager` that the caller runs in, or `undefined`, so that a repository needs no extra argument.
 * Work that outlives its transaction still gets that one, whose client refuses queries; it never falls back to the pool unnoticed.
 * Where the runtime has no `AsyncLocalStorage`, it is always `undefined`.
 *
 * @example
 * currentTransaction(manager)?.afterCommit(() => cache.delete(id));
 */
export function currentTransaction<Client>(manager: TransactionManager<Client>): Tx<Client> | undefined;
/** The same for a manager that is one of several. `client` is any of their clients. */
export function currentTransaction<Manager extends TransactionManager<unknown>>(
  manager: Manager,
): Tx<ClientOf<Manager>> | undefined;
export function currentTransaction(manager: TransactionManager<unknown>): Tx | undefined {
  // Managers with one identity have one kind of client.
  return frameOf(manager.identity ?? manager, surroundings())?.tx as Tx | undefined;
}
