// Writes a note in a transaction under a lock, and stops itself in the last step. When it goes on, no timer runs before COMMIT.
import { Locker, Transactional } from "@mon/transactional";
import { pgManager } from "@mon/transactional/pg";
import { connect } from "./clients.js";

const { kind, url, name, table, lockIs } = JSON.parse(process.argv[2]);
const locks = await connect[kind](url);
const lock = locks.lock(name, { lease: 6_000 });
const { client: pool } = await connect.pgLock(process.env.POSTGRES_URL);
const manager = pgManager(pool);
const tell = (message) => new Promise((sent) => process.send(message, sent));

const write = Transactional.of((tx) => tx.client.query(`insert into ${table} values ($1)`, [name]));
const stop = () => tell("stopping").then(() => process.kill(process.pid, "SIGSTOP"));
const nothing = Locker.of(() => {});

const work =
  lockIs === "outside"
    ? nothing.flatMap(() => write.map(stop).withManager(manager)).withLock(lock)
    : write
        .flatMap(() => nothing.withLock(lock))
        .map(stop)
        .withManager(manager);

await pool.query("select");
const result = await work.execute();
await tell(result.ok ? "committed" : result.error.name);
await Promise.all([locks.close(), pool.end()]);
process.disconnect();
