import type { QueryGate } from "../../transaction/manager.js";
import type { Link, Query } from "../sql/connection.js";
import { guard, invoke, notYours } from "../sql/guard.js";
import { readSql } from "../sql/statements.js";

const close = notYours("close");

/** Gives a SQLite database whose queries are routed through `gate` and `link`. */
export function viewOf<Database extends object>(database: Database, gate: QueryGate, link: Link): Database {
  const run = (sql: string | undefined, target: object, method: string, args: unknown[]) =>
    link.now(gate, { sql, reading: readSql(sql, "sqlite"), send: () => invoke(target, method, args) });

  const view: Database = guard(database, {
    close,
    exec: (sql: string) => (run(sql, database, "exec", [sql]) === database ? view : undefined),
    pragma: (...args: unknown[]) => run(undefined, database, "pragma", args),
    prepare: (...args: [string, ...unknown[]]) =>
      statementView(run("SELECT 1", database, "prepare", args) as object, args[0], gate, link),
    // better-sqlite3 runs these in a savepoint, whichever of their four modes is called.
    transaction(work: unknown) {
      const nested = invoke(database, "transaction", [work]) as object;
      const call = (...args: unknown[]) => run(undefined, nested, "default", args);
      return Object.assign(call, { default: call, deferred: call, immediate: call, exclusive: call });
    },
  });
  return view;
}

function statementView(statement: object, sql: string, gate: QueryGate, link: Link): object {
  const reading = readSql(sql, "sqlite");
  const run = (method: string, args: unknown[]) => link.now(gate, { sql, reading, send: () => invoke(statement, method, args) });
  return guard(statement, {
    run: (...args: unknown[]) => run("run", args),
    get: (...args: unknown[]) => run("get", args),
    all: (...args: unknown[]) => run("all", args),
    iterate: (...args: unknown[]) => iterate({ sql, reading, send: () => invoke(statement, "iterate", args) }, gate, link),
  });
}

/** An unfinished iterator keeps its statement running, and better-sqlite3 then refuses every write, COMMIT and ROLLBACK. */
function iterate(opening: Query, gate: QueryGate, link: Link): Iterator<unknown> {
  let cutShortBy: Error | undefined;
  const query: Query = {
    ...opening,
    fail(reason) {
      cutShortBy ??= reason;
      rows.return?.();
    },
  };
  const rows = link.now(gate, query) as Iterator<unknown>;

  const view = {
    // This keeps the driver's own members, and the helpers that every iterator has on a newer runtime.
    __proto__: rows,
    [Symbol.iterator]: () => view,
    next() {
      // The driver's iterator would now say that it is done, as if there were no more rows.
      if (cutShortBy) throw cutShortBy;
      const step = rows.next();
      if (step.done) link.forget(query);
      return step;
    },
    return(value?: unknown) {
      link.forget(query);
      return rows.return?.(value) ?? { done: true as const, value };
    },
  };
  return view;
}
