import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished, vi } from "vitest";
import { startProxy } from "../../support/proxy.js";
import { serverUrl } from "../../support/urls.js";
import { startChild } from "../locks/child.js";
import { audit, dropBooks, openBooks, seed, type Transfer } from "./books.js";
import { databases } from "./databases.js";
import { seeded } from "./random.js";

const [workerCount, lanes, transfers] = [4, 3, 10_000];

type Report = { connection?: number; transfer?: Transfer; checkedOut?: number };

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
    onTestFinished(async () => {
      await proxy.close();
      await dropBooks(ask).finally(() => pool.end());
    });
    await openBooks(ask);

    const share = transfers / workerCount;
    const workers = Array.from({ length: workerCount }, (_, index) => {
      const own = { url: index === 0 ? proxy.url : url, seed: seed + 1 + index, firstId: index * share, transfers: share };
      return startChild<Report>(new URL("worker.js", import.meta.url), [JSON.stringify({ database, lanes, ...own })]);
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

    const made = reported("transfer");
    expect(made).toHaveLength(transfers);
    await audit(ask, made);
    expect(made.filter(({ outcome }) => !expected.includes(outcome))).toEqual([]);
    expect(made.filter(({ outcome, attempts }) => outcome === "ok" && attempts > 1).length).toBeGreaterThan(0);
    expect(kills).toBeGreaterThan(50);
  },
);
