import postgres4 from "postgres";
import postgres3 from "postgres-3";
import { postgres as server } from "../../managers/support/databases.js";
import { on } from "../../managers/support/drivers.js";
import { type Capability, poolSize } from "../../managers/support/target.js";
import { managerOnPostgres } from "../recipes/postgres.js";
import type { Base } from "./orm.js";

export type Sql = postgres4.Sql;

/** Version 3 has no counters, so this notes each connection that `begin` is given. */
function countReserved(sql: Sql): () => number {
  const seen = new Set<{ reserved: unknown }>();
  const { unsafe } = sql;
  sql.unsafe = ((...args: [string, never[], { onexecute?(connection: { reserved: unknown }): unknown }]) => {
    const onexecute = args[2]?.onexecute;
    if (onexecute) args[2] = { onexecute: (connection) => (seen.add(connection), onexecute(connection)) };
    return Reflect.apply(unsafe, sql, args);
  }) as Sql["unsafe"];
  return () => [...seen].filter(({ reserved }) => reserved).length;
}

function base(version: 3 | 4, ...more: Capability[]): Base<Sql> {
  return {
    name: `postgres.js ${version}`,
    ...on(server, "own connection", "statement text", "safe begin", ...more),
    open(url) {
      if (!url) throw new Error("postgres.js would fall back to its default address");
      // Version 4 keeps trying a server that closes each connection until `connect_timeout`, and then refuses work for a `backoff`.
      const options = { max: poolSize, backoff: () => 0, connect_timeout: 3, onnotice() {} };
      const sql = version === 3 ? (postgres3(url, options) as unknown as Sql) : postgres4(url, options);
      const twin = () => managerOnPostgres(sql);
      return {
        manager: twin(),
        twin,
        source: sql,
        runBeside: async (text) => [...(await twin().ambient.unsafe(text))],
        checkedOut: version === 3 ? countReserved(sql) : () => sql.stats.leased,
        close: () => sql.end({ timeout: 0 }),
      };
    },
  };
}

export const onPostgresJs = [base(3, "lingering sockets", "endless reconnects"), base(4)] as const;
