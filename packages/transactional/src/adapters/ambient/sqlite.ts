import { refuse } from "@mon/core";
import { PropagationError } from "../../errors.js";
import { shared } from "../../surroundings.js";
import { invoke } from "../sql/guard.js";
import type { AmbientDriver, Route } from "./manager.js";
import { eachOf, type Members, overlay } from "./overlay.js";

const runs = ["run", "get", "all", "iterate"];
/** The methods of better-sqlite3 and of `node:sqlite` that change how a statement runs. */
const settings = [
  ...["pluck", "expand", "raw", "bind", "safeIntegers"],
  ...["setReadBigInts", "setReturnArrays", "setAllowBareNamedParameters", "setAllowUnknownNamedParameters"],
];
const modes = ["default", "deferred", "immediate", "exclusive"];

/** Runs `inside` on the client of the caller's transaction, and where there is none, `outside`. */
type Either = (inside: (client: object) => unknown, outside: () => unknown) => unknown;

/** The databases whose open transaction was begun through an ambient client outside mon's, as an ORM begins its own. */
const begunOutside = /* @__PURE__ */ new WeakSet<object>();

function routing(database: object, route: Route<object>): Either {
  const isOpen = () => Boolean(Reflect.get(database, "inTransaction") ?? Reflect.get(database, "isTransaction"));
  return (inside, outside) => {
    const place = route();
    if (place) return inside(place.clientNow());
    if (isOpen() && (!begunOutside.has(database) || shared().queues.get(database)?.idle === false)) {
      throw new PropagationError(
        "Someone else's transaction is open on this database, and a query would join it. Use a transaction",
      );
    }
    begunOutside.add(database);
    try {
      return outside();
    } finally {
      if (!isOpen()) begunOutside.delete(database);
    }
  };
}

/** Gives a statement that may be kept. It is prepared again, with the same settings, on each transaction's client. */
function keptStatement(own: object, args: unknown[], either: Either): object {
  let history: [method: PropertyKey, values: unknown[]][] = [];
  let copies: WeakMap<object, object> | undefined;

  function copyOn(client: object): object {
    let copy = copies?.get(client);
    if (copy) return copy;
    copy = invoke(client, "prepare", args) as object;
    for (const [method, values] of history) invoke(copy, method, values);
    (copies ??= new WeakMap()).set(client, copy);
    return copy;
  }
  const run =
    (method: PropertyKey) =>
    (...values: unknown[]) =>
      either(
        (client) => invoke(copyOn(client), method, values),
        () => invoke(own, method, values),
      );
  const set =
    (method: PropertyKey) =>
    (...values: unknown[]) => {
      const returned = invoke(own, method, values);
      // The order counts, as `pluck`, `expand` and `raw` turn each other off.
      history = [...history.filter(([earlier, [value]]) => earlier !== method || value !== values[0]), [method, values]];
      copies = undefined;
      return returned === own ? statement : returned;
    };

  const members: Members = { ...eachOf(runs, run), ...eachOf(settings, set) };
  const statement = overlay(own, members);
  return statement;
}

/** Is better-sqlite3's `transaction`. The driver makes it a savepoint where a transaction is open. */
function keptTransaction(ambient: object, database: object, work: unknown, either: Either): unknown {
  if (typeof work !== "function") refuse("a function", work, "transaction");
  const inMode = (mode: PropertyKey) =>
    function (this: unknown, ...args: unknown[]) {
      const runOn = (client: object) =>
        invoke(invoke(client, "transaction", [() => invoke(work, "apply", [this, args])]) as object, mode, []);
      return either(runOn, () => runOn(database));
    };
  const functions = eachOf(modes, inMode);
  for (const run of Object.values(functions)) Object.assign(run as object, functions, { database: ambient });
  return functions.default;
}

/** Is a tag store of `node:sqlite`, whose templates are statements with a parameter for each value. */
function keptTagStore(own: object, either: Either): object {
  const run =
    (method: PropertyKey) =>
    (texts: string[], ...values: unknown[]) =>
      either(
        (client) => invoke(invoke(client, "prepare", [texts.join("?")]) as object, method, values),
        () => invoke(own, method, [texts, ...values]),
      );
  return overlay(own, eachOf(runs, run));
}

function ambientDatabase<Database extends object>(database: Database, route: Route<object>): Database {
  const either = routing(database, route);
  const routed =
    (method: PropertyKey) =>
    (...args: unknown[]) => {
      const callOn = (client: object) => {
        const returned = invoke(client, method, args);
        return returned === client ? ambient : returned;
      };
      return either(callOn, () => callOn(database));
    };
  const ambient: Database = overlay(database, {
    ...eachOf(["exec", "pragma", "applyChangeset"], routed),
    prepare: (...args: unknown[]) => keptStatement(invoke(database, "prepare", args) as object, args, either),
    transaction: (work: unknown) => keptTransaction(ambient, database, work, either),
    createTagStore: (...args: unknown[]) => keptTagStore(invoke(database, "createTagStore", args) as object, either),
  });
  return ambient;
}

/** Describes the ambient client of a better-sqlite3 or `node:sqlite` database. */
export const sqliteAmbient = <Database extends object>(database: Database): AmbientDriver<Database, Database> => ({
  dialect: "sqlite",
  execute: (client, sql) => invoke(client, "exec", [sql]),
  ambient: (route) => ambientDatabase(database, route),
});
