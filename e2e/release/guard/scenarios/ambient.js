// The ambient client, which the first release lacks, in that release's transactions. The first installation is always today's.
import assert from "node:assert/strict";
import { databases, storing } from "./databases.js";
import { boom, errorOf, fail, latch, valueOf } from "./props.js";

const run = (mon, manager, step, options) => mon.Transactional.of(step).withManager(manager, options).execute();

/** Does what an ORM does for a transaction of its own. */
async function ownTransaction(ambient, work, ending) {
  const connection = await (ambient.getConnection ? ambient.getConnection() : ambient.connect());
  try {
    await connection.query("BEGIN");
    await work(connection);
    await connection.query(ending);
  } finally {
    connection.release();
  }
}

function scenariosWith(database, managerOf) {
  return Object.entries({
    "queries go to the older transaction and its savepoints": storing(database, [2, 4], async (today, older, insert) => {
      const [{ ambient }, manager] = [database.managerOf(today), managerOf(today, older)];
      assert.equal(errorOf(await run(older, manager, () => insert(ambient, 1).then(fail))), boom);
      const result = await run(older, manager, async () => {
        await insert(ambient, 2);
        errorOf(await run(older, manager, () => insert(ambient, 3).then(fail), { propagation: "savepoint" }));
        await insert(ambient, 4);
      });
      valueOf(result);
    }),

    "an ORM's own transaction is a savepoint of the older one": storing(database, [2], async (today, older, insert) => {
      const [{ ambient }, manager] = [database.managerOf(today), managerOf(today, older)];
      const write = (n, ending) => ownTransaction(ambient, (connection) => insert(connection, n), ending);
      valueOf(await run(older, manager, () => write(1, "ROLLBACK").then(() => write(2, "COMMIT"))));
      assert.equal(errorOf(await run(older, manager, () => write(3, "COMMIT").then(fail))), boom);
    }),

    "work that comes after the older transaction is refused": storing(database, [], async (today, older, insert) => {
      const ended = latch();
      let late;
      await run(
        older,
        managerOf(today, older),
        () => void (late = ended.then(() => insert(database.managerOf(today).ambient, 1))),
      );
      ended.open();
      await assert.rejects(late, older.TransactionClosedError);
    }),
  });
}

export default Object.fromEntries(
  Object.entries(databases).flatMap(([driver, database]) =>
    Object.entries({
      "today's": (today) => database.managerOf(today),
      "the older": (_, older) => database.managerOf(older),
    }).flatMap(([whose, managerOf]) =>
      scenariosWith(database, managerOf).map(([name, scenario]) => [`${driver}, on ${whose} manager: ${name}`, scenario]),
    ),
  ),
);
