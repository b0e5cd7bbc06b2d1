import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished, vi } from "vitest";
import { startProxy } from "../../support/proxy.js";
import { serverUrl } from "../../support/urls.js";
import { startChild } from "../locks/child.js";
import { databases } from "./databases.js";
import { seeded } from "./random.js";

// The seed fixes the transfers and the draws of the faults. How the processes interleave is up to the machine.
const seed = Number(process.env.SOAK_SEED ?? 20_261_221);
const [workerCount, lanes, transfers, accounts, opening] = [4, 3, 10_000, 16, 1_000];

interface Transfer {
  id: number;
  outcome: string;
  attempts: number;
  hooks: number;
}
type Report = { connection?: number; transfer?: Transfer; checkedOut?: number };
type Entry = { id: number; source: number; target: number; amount: number };

// Overdrawn is the transfers' own error, and the last two are the drivers' and the sockets'.
const expected = ["ok", "Overdrawn", "CommitUnknownError", "RolledBackError", "TransactionClosedError", "error", "Error"];

it.for(["PostgreSQL", "MariaDB"] as const)(
  "keeps money and ledger right through 10,000 transfers on %s, while connections are killed",
  { timeout: 600_000 },
  async (database, { signal }) => {
    const { variable, open, rows, connections, inTransaction, kill } = databases[database];
    const url = serverUrl(variable as "POSTGRES_URL" | "MYSQL_URL");
    const [{ pool }, proxy] = [open(url, 1), await startProxy(url)];
    const ask = <Row>(sql: string): Promise<Row[]> => rows(pool, sql);
    const dropTables = () => ask("drop table if exists soak_accounts, soak_ledger");
    onTestFinished(
      async () =>
        void (await proxy
          .close()
          .then(dropTables)
          .finally(() => pool.end())),
    );
    await dropTables();
    await ask("create table soak_accounts (id int primary key, balance int not null)");
    await ask("create table soak_ledger (id int primary key, source int, target int, amount int)");
    await ask(`insert into soak_accounts values ${Array.from({ length: accounts }, (_, id) => `(${id}, ${opening})`)}`);

    const share = transfers / workerCount;
    const workers = Array.from({ length: workerCount }, (_, index) => {
      const own = { url: index === 0 ? proxy.url : url, seed: seed + 1 + index, firstId: index * share, transfers: share };
      return startChild<Report>(new URL("worker.js", import.meta.url), [JSON.stringify({ database, accounts, lanes, ...own })]);
    });
    const reported = <Key extends keyof Report>(key: Key) =>
      workers.flatMap(({ messages }) => messages.flatMap((message) => message[key] ?? [])) as NonNullable<Report[Key]>[];
    const ofWorkers = async (sql: string) => {
      const known = new Set(reported("connection"));
      return (await ask<{ id: number }>(sql)).map(({ id }) => id).filter((id) => known.has(id));
    };

    // Faults are paced by progress, not by time, so that a slow machine meets as many as a fast one.
    const draw = seeded(seed);
    let [kills, nextFault] = [0, 0];
    while (workers.some(({ messages }) => messages.at(-1)?.checkedOut === undefined)) {
      expect(workers.map(({ process }) => process.exitCode ?? process.signalCode)).toEqual(workers.map(() => null));
      const progress = workers.reduce((sum, { messages }) => sum + messages.length, 0);
      if (progress < nextFault) {
        await sleep(20, undefined, { signal });
        continue;
      }
      nextFault += 10 + draw(60);
      const [fault, live] = [draw(10), await ofWorkers(connections)];
      const victim = live[draw(live.length)];
      if (fault === 0) void proxy.dropReply(/COMMIT/);
      else if (fault === 1) void proxy.dropRequest(/COMMIT/);
      // MariaDB refuses to kill a connection that has just gone.
      else if (victim)
        await ask(kill(victim)).then(
          () => kills++,
          (error) => expect(error.errno).toBe(1094),
        );
    }

    expect(reported("checkedOut")).toEqual(workers.map(() => 0));
    // MariaDB refreshes its table of transactions only when nobody has read it for 100 ms.
    await vi.waitFor(async () => expect(await ofWorkers(inTransaction)).toEqual([]), { timeout: 30_000, interval: 300 });
    for (const { process } of workers) process.send("end");
    expect(await Promise.all(workers.map(({ ended }) => ended))).toEqual(workers.map(() => 0));

    const ledger = await ask<Entry>("select * from soak_ledger");
    const balances = (await ask<{ balance: number }>("select balance from soak_accounts order by id")).map(
      ({ balance }) => balance,
    );
    const movedTo = (id: number) =>
      ledger.reduce((sum, { source, target, amount }) => sum + (target === id ? amount : source === id ? -amount : 0), 0);
    expect(balances.reduce((sum, balance) => sum + balance)).toBe(accounts * opening);
    expect(balances).toEqual(balances.map((_, id) => opening + movedTo(id)));
    expect(Math.min(...balances)).toBeGreaterThanOrEqual(0);

    const [made, recorded] = [reported("transfer"), new Set(ledger.map(({ id }) => id))];
    const endedIn = (wanted: string) => made.filter(({ outcome }) => outcome === wanted);
    const known = made.filter(({ outcome }) => outcome !== "CommitUnknownError");
    expect(made).toHaveLength(transfers);
    expect(known.filter(({ id, outcome }) => recorded.has(id) !== (outcome === "ok"))).toEqual([]);
    expect(made.filter(({ outcome, hooks }) => hooks !== (outcome === "ok" ? 1 : 0))).toEqual([]);
    expect(made.filter(({ outcome }) => !expected.includes(outcome))).toEqual([]);

    // The run means something only if it met each kind of trouble, and still got its work done.
    const unknown = endedIn("CommitUnknownError");
    expect(endedIn("ok").length).toBeGreaterThan(transfers / 2);
    expect(endedIn("Overdrawn").length).toBeGreaterThan(0);
    expect(endedIn("ok").filter(({ attempts }) => attempts > 1).length).toBeGreaterThan(0);
    expect(new Set(unknown.map(({ id }) => recorded.has(id)))).toEqual(new Set([true, false]));
    expect(kills).toBeGreaterThan(50);
  },
);
