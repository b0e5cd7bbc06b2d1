import type { QueryGate } from "../../transaction/manager.js";
import type { Link } from "../sql/connection.js";
import { guard, invoke } from "../sql/guard.js";
import { readSql } from "../sql/statements.js";

/** A value in a template, which is SQL if it comes from PGlite's `sql`, `raw` or `identifier`. */
interface TemplateValue {
  readonly _templateType?: unknown;
  readonly str?: unknown;
  readonly strings?: unknown;
  readonly values?: unknown[];
}

const textOf = (sql: unknown) => (typeof sql === "string" ? sql : undefined);

/** Gives the SQL of a template, or `undefined` if a part of it is of a kind that mon does not know. */
function templateText(strings: unknown, values: unknown[] = []): string | undefined {
  if (!Array.isArray(strings)) return undefined;
  const parts = values.map(valueText);
  return parts.includes(undefined) ? undefined : strings.map((text: string, index) => text + (parts[index] ?? "")).join("");
}

function valueText(value: unknown): string | undefined {
  // Every field is optional, so any object will do.
  const part = Object(value) as TemplateValue;
  if (part._templateType === undefined) return "$1";
  return part._templateType === "part" ? textOf(part.str) : templateText(part.strings, part.values);
}

/** Gives PGlite's `Transaction`, with its queries routed through `gate` and `link`. */
export function viewOf<Client extends object>(client: Client, gate: QueryGate, link: Link): Client {
  const route =
    (method: string, sqlOf: (...args: unknown[]) => string | undefined) =>
    (...args: unknown[]) => {
      const sql = sqlOf(...args);
      return link.query(gate, { sql, reading: readSql(sql, "postgres"), send: () => invoke(client, method, args) });
    };
  return guard(client, {
    query: route("query", textOf),
    exec: route("exec", textOf),
    sql: route("sql", (strings, ...values) => templateText(strings, values)),
    listen: route("listen", (channel) => `LISTEN ${String(channel)}`),
    rollback: route("rollback", () => "ROLLBACK"),
  });
}
