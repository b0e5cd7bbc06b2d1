// JavaScript, so that the workers load it as it is.
import { Result } from "@mon/result";
import { Transactional } from "@mon/transactional";
import { seeded } from "./random.js";

export const accounts = 16;

/** Draws transfers, the same ones for the same seed. */
export function plansOf(seed, firstId, count) {
  const draw = seeded(seed);
  return Array.from({ length: count }, (_, index) => {
    const source = draw(accounts);
    const target = (source + 1 + draw(accounts - 1)) % accounts;
    return { id: firstId + index, source, target, amount: 1 + draw(300), style: draw(20) };
  });
}

/** Reads a balance and writes it back changed, so that a lapse in isolation would lose money. */
const change = (sql, account, amount, locking) =>
  Transactional.of(() => sql(`select balance from soak_accounts where id = ${account}${locking ? " for update" : ""}`))
    .map(([{ balance }]) => balance + amount)
    .peek((balance) => sql(`update soak_accounts set balance = ${balance} where id = ${account}`))
    .peek((balance) => (balance < 0 ? Result.error({ name: "Overdrawn" }) : undefined));

/** Makes a transfer and tells how it went. `sql` runs a statement in the caller's transaction, and `enter` the ledger's. */
export async function transfer({ manager, sql, enter = sql }, { id, source, target, amount, style }) {
  // One in twenty relies on serializable isolation, one locks against the others' order, and two undo a savepoint.
  const [serializable, backwards, withSavepoint] = [style === 0, style === 1, style === 2 || style === 3];
  const changes = [change(sql, source, -amount, !serializable), change(sql, target, amount, !serializable)];
  const [first, second] = source < target === backwards ? changes.reverse() : changes;
  const undone = change(sql, source, 1_000_000, true)
    .map(() => Result.error({ name: "Undone" }))
    .withManager(manager, { propagation: "savepoint" });

  let [attempts, hooks] = [0, 0];
  const result = await Transactional.of((tx) => {
    attempts = tx.attempt;
    tx.afterCommit(() => hooks++);
    return enter(`insert into soak_ledger values (${id}, ${source}, ${target}, ${amount})`);
  })
    .flatMap(() => first)
    .flatMap(() => second.withManager(manager))
    .peek(() => withSavepoint && undone.execute({ onCleanupError() {} }).then(() => {}))
    .withManager(manager, { isolation: serializable ? "serializable" : "read committed", retry: { attempts: 5 } })
    // A ROLLBACK on a killed connection fails, and that is expected here.
    .execute({ onCleanupError() {} });
  return { id, outcome: result.ok ? "ok" : result.error.name, attempts, hooks };
}

/** Works through `plans`, with `lanes` of them at a time. */
export async function inLanes(plans, lanes, work) {
  const remaining = plans.values();
  async function lane() {
    for (const plan of remaining) await work(plan);
  }
  await Promise.all(Array.from({ length: lanes }, lane));
}
