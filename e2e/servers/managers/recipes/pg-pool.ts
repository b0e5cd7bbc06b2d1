import pg from "pg";

export function poolForOrm(config: pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool(config);
  pool.on("error", (error) => console.warn("An idle connection died", error.message));
  // The query that meets the dead connection reports it, so there is nothing to do here.
  pool.on("connect", (client) => client.on("error", () => {}));
  return pool;
}
