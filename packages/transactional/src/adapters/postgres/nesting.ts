import { refuse } from "@mon/core";
import { Loan } from "../ambient/loan.js";
import type { Members } from "../ambient/overlay.js";
import type { Modes, Nested, Place } from "../ambient/place.js";
import { type Control, readControl } from "../sql/control.js";
import type { DriverSql } from "./driver.js";
import type { Dispatch } from "./held-query.js";
import { sendThrough, standIn } from "./stand-in.js";

type Work = (sql: DriverSql) => unknown;

/** Makes up the result of a statement that mon has carried out in its own way. */
const resultOf = ({ kind }: Control) =>
  Object.defineProperties([], {
    command: { value: kind === "rollback to" ? "ROLLBACK" : kind.toUpperCase() },
    count: { value: null },
  });

/** Adds what version 4 has for leaving the pool's queue, in which nothing waits here. */
function leasing<T>(promise: Promise<T>): Promise<T> {
  return Object.assign(promise, { cancel: () => Promise.resolve(), signal: () => promise });
}

function modesOf(text: unknown): Modes {
  const control = typeof text === "string" ? readControl(`begin ${text}`, "postgres") : undefined;
  return control?.kind === "begin" ? control : refuse("the modes of a transaction", text, "sql.begin");
}

/** Stands in for a method that cannot be had inside mon's transaction. */
export const unavailable = (method: string, advice: string) => (): never => {
  throw new TypeError(`${method} cannot run inside mon's transaction. ${advice}`);
};

/** Gives the members with which the driver starts work of its own, each of which does so in the place that `here` gives. */
export function nesting(sql: DriverSql, here: () => Place<object>) {
  const nestHere = async (modes: unknown, work: unknown) =>
    typeof work === "function" ? transaction(sql, here(), modesOf(modes), work as Work) : refuse("a function", work, "sql.begin");
  return {
    begin: (...args: unknown[]) => leasing(nestHere(args.length > 1 ? args[0] : "", args.at(-1))),
    savepoint: (...args: unknown[]) => nestHere("", Array.isArray(args[0]) ? (inner: DriverSql) => inner(...args) : args.at(-1)),
    reserve: () => leasing(lend(sql, here)),
    largeObject: unavailable("sql.largeObject", "Call lo_get, lo_put and their like in a query"),
    prepare: unavailable("sql.prepare", "mon commits in one phase"),
  };
}

/** Is `sql.begin` and `sql.savepoint`, as a savepoint of mon's. */
async function transaction(sql: DriverSql, place: Place<object>, modes: Modes, work: Work): Promise<unknown> {
  const nested = await place.begin(modes);
  let rolledBack: Promise<void> | undefined;
  const rollback = () => (rolledBack ??= nested.rollBack());
  const dispatch = dispatchIn(nested);
  const scoped = standIn(sql, { forQuery: () => dispatch }, { ...nesting(sql, () => nested), rollback });
  let value: unknown;
  try {
    value = await nested.within(async () => {
      const given = work(scoped);
      return Array.isArray(given) ? Promise.all(given) : given;
    });
  } catch (error) {
    await rollback();
    throw error;
  }
  await (rolledBack ?? nested.commit());
  return value;
}

function dispatchIn(nested: Nested<object>): Dispatch {
  // Drizzle asks for its modes after BEGIN.
  async function set(control: Control & Modes): Promise<unknown> {
    nested.check();
    nested.checkModes(control);
    await nested.restrict?.(control);
    return resultOf(control);
  }
  return (held) => {
    const control = readControl(held.text, "postgres");
    return control?.kind === "set" ? set(control) : nested.query(sendThrough(held));
  };
}

/** Is `sql.reserve`, which lends the transaction's connection. */
async function lend(sql: DriverSql, here: () => Place<object>): Promise<DriverSql> {
  const place = here();
  place.check();
  const loan = new Loan(place, "postgres");
  const dispatch: Dispatch = (held) => loan.query(held.text, sendThrough(held), resultOf);
  const release = () => void loan.rollBack();
  const members: Members = { ...nesting(sql, () => place), release };
  // The pool's own would end it.
  for (const name of ["dispose", "asyncDispose"]) {
    const key = Reflect.get(Symbol, name) as symbol | undefined;
    if (key) members[key] = release;
  }
  return standIn(sql, { forQuery: () => dispatch }, members);
}
