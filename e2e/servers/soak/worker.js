// Makes its share of the transfers, reports each outcome, and keeps its pool open until the test has looked at the server.
import { once } from "node:events";
import { Result } from "@mon/result";
import { Transactional } from "@mon/transactional";
import { databases } from "./databases.js";
import { seeded } from "./random.js";

const { database, url, seed, firstId, transfers, accounts, lanes } = JSON.parse(process.argv[2]);
const { open, rows } = databases[database];
// There are more lanes than connections, so that transactions also wait for the pool.
const { pool, manager, checkedOut } = open(url, lanes - 1, (connection) => process.send({ connection }));
const sql = (text) => rows(manager.client, text);

const draw = seeded(seed);
const plans = Array.from({ length: transfers }, (_, index) => {
  const source = draw(accounts);
  const target = (source + 1 + draw(accounts - 1)) % accounts;
  return { id: firstId + index, source, target, amount: 1 + draw(300), style: draw(20) };
});

/** Reads a balance and writes it back changed, so that a lapse in isolation would lose money. */
const change = (account, amount, locking) =>
  Transactional.of(() => sql(`select balance from soak_accounts where id = ${account}${locking ? " for update" : ""}`))
    .map(([{ balance }]) => balance + amount)
    .peek((balance) => sql(`update soak_accounts set balance = ${balance} where id = ${account}`))
    .peek((balance) => (balance < 0 ? Result.error({ name: "Overdrawn" }) : undefined));

async function transfer({ id, source, target, amount, style }) {
  // One in twenty relies on serializable isolation, one locks against the others' order, and two undo a savepoint.
  const [serializable, backwards, withSavepoint] = [style === 0, style === 1, style === 2 || style === 3];
  const changes = [change(source, -amount, !serializable), change(target, amount, !serializable)];
  const [first, second] = source < target === backwards ? changes.reverse() : changes;
  const undone = change(source, 1_000_000, true)
    .map(() => Result.error({ name: "Undone" }))
    .withManager(manager, { propagation: "savepoint" });

  let [attempts, hooks] = [0, 0];
  const result = await Transactional.of((tx) => {
    attempts = tx.attempt;
    tx.afterCommit(() => hooks++);
    return sql(`insert into soak_ledger values (${id}, ${source}, ${target}, ${amount})`);
  })
    .flatMap(() => first)
    .flatMap(() => second.withManager(manager))
    .peek(() => withSavepoint && undone.execute({ onCleanupError() {} }).then(() => {}))
    .withManager(manager, { isolation: serializable ? "serializable" : "read committed", retry: { attempts: 5 } })
    // A ROLLBACK on a killed connection fails, and that is expected here.
    .execute({ onCleanupError() {} });
  process.send({ transfer: { id, outcome: result.ok ? "ok" : result.error.name, attempts, hooks } });
}

const remaining = plans.values();
async function lane() {
  for (const plan of remaining) await transfer(plan);
}

await Promise.all(Array.from({ length: lanes }, lane));
process.send({ checkedOut: checkedOut() });
await once(process, "message");
await pool.end();
process.disconnect();
