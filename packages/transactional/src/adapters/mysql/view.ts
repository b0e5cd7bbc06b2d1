import type { QueryGate } from "../../transaction/manager.js";
import type { Link } from "../sql/connection.js";
import { guard, invoke, notYours } from "../sql/guard.js";
import { type Command, routeCommand } from "./command.js";
import { type CoreConnection, coreOf, type MysqlClient } from "./driver.js";
import { formattedText, preparedText, type Text } from "./text.js";

const harmless = "SELECT 1";
/** The methods that take no SQL, and the statement that each amounts to. */
const statements = Object.entries({ ping: harmless, beginTransaction: "BEGIN", commit: "COMMIT", rollback: "ROLLBACK" });
const refused: Record<PropertyKey, unknown> = {};
for (const method of ["release", "destroy", "close", "end", "reset", "changeUser"]) refused[method] = notYours(method);
// `using` would release the connection. A runtime without these symbols has no `using`.
for (const name of ["dispose", "asyncDispose"])
  refused[(Reflect.get(Symbol, name) as symbol | undefined) ?? name] = notYours(name);

/** Gives a promise connection whose queries are routed through `gate` and `link`, as are those of its `connection`. */
export function viewOf<Client extends MysqlClient>(client: Client, gate: QueryGate, link: Link): Client {
  const core = coreOf(client);
  const send = (text: Text, target: object, method: string, args: unknown[]) =>
    link.query(gate, { ...text, send: () => invoke(target, method, args) });

  const members: Record<string, unknown> = {
    ...refused,
    query: (...args: unknown[]) => send(formattedText(core, args), client, "query", args),
    execute: (...args: unknown[]) => send(preparedText(args[0]), client, "execute", args),
    async prepare(query: unknown) {
      const statement = (await send(preparedText(harmless), client, "prepare", [query])) as object;
      const text = preparedText(query);
      const execute = (...args: unknown[]) => send(text, statement, "execute", args);
      const inner = () => statementView(Reflect.get(statement, "statement") as object, text, core, gate, link);
      return withField(guard(statement, { execute }), "statement", inner);
    },
  };
  for (const [method, sql] of statements) members[method] = () => send(preparedText(sql), client, method, []);

  const view: Client = withField(guard(client, members), "connection", () => coreView(core, view, gate, link));
  return view;
}

/** Gives an object whose `field` holds what `make` gives, on first use. */
function withField<T extends object>(target: T, field: string, make: () => object): T {
  let made: object | undefined;
  return new Proxy(target, { get: (_, key): unknown => (key === field ? (made ??= make()) : Reflect.get(target, key)) });
}

/** Gives the callback API, which streaming needs. */
function coreView(core: CoreConnection, promised: object, gate: QueryGate, link: Link): object {
  const route = (text: Text, method: string, args: unknown[]) =>
    routeCommand({ core, gate, link, text, target: core, method, args });

  const members: Record<string, unknown> = {
    ...refused,
    promise: () => promised,
    query(...args: unknown[]) {
      // `createQuery` makes a command, and `query` takes one in place of its arguments.
      const made = args[0] as Command | undefined;
      if (!made?._queryOptions) return route(formattedText(core, args.filter(isData)), "query", args);
      const given = [{ ...made._queryOptions, sql: made.sql, values: made.values }, made.onResult];
      const text = formattedText(core, given.filter(isData));
      return routeCommand({ core, gate, link, text, target: core, method: "query", args: given }, made);
    },
    execute: (...args: unknown[]) => route(preparedText(args[0]), "execute", args),
    prepare(query: unknown, callback?: (error: unknown, statement?: object) => void) {
      const done = (error: unknown, statement?: object) =>
        callback?.(error, statement && statementView(statement, preparedText(query), core, gate, link));
      return route(preparedText(harmless), "prepare", [query, done]);
    },
  };
  for (const [method, sql] of statements) members[method] = (callback: unknown) => route(preparedText(sql), method, [callback]);
  return guard(core, members);
}

const isData = (argument: unknown) => typeof argument !== "function";

/** Gives a prepared statement of the callback API. */
function statementView(statement: object, text: Text, core: CoreConnection, gate: QueryGate, link: Link): object {
  return guard(statement, {
    execute: (...args: unknown[]) => routeCommand({ core, gate, link, text, target: statement, method: "execute", args }),
  });
}
