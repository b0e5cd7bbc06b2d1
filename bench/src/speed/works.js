/** @import { Contender, Work } from "./types.js" */

/** @type {(role: Contender["role"], library: string, entry: string, label?: string) => Contender} */
const contender = (role, library, entry, label = library) => ({ role, library, entry, label });
/** @type {(entry: string, peers: string[], options?: { mon?: string }) => Contender[]} */
const field = (entry, peers, { mon = entry } = {}) => [
  contender("mon", "mon", mon),
  ...peers.map((library) => contender("peer", library, entry)),
  contender("limit", "hand-written", entry),
];

/** @type {(entry: string, orm: string) => Contender[]} */
const onAmbient = (entry, orm) => [
  contender("mon", "mon-ambient", entry, "mon"),
  contender("peer", orm, "transaction"),
  contender("limit", "hand-written", "transaction"),
];

const withResult = ["neverthrow", "true-myth", "better-result", "purify-ts", "fp-ts", "effect"];
const withGenerators = ["neverthrow", "better-result", "effect"];

/** @type {Work[]} */
export const works = [
  { name: "result", title: "Result, five steps", inputs: 1_024, contenders: field("result", withResult) },
  {
    name: "maybe",
    title: "Maybe, five steps",
    inputs: 1_024,
    contenders: field("maybe", ["true-myth", "purify-ts", "fp-ts", "effect"]),
  },
  {
    name: "map",
    title: "Result, five steps with the capturing map",
    inputs: 1_024,
    contenders: field("result", withResult, { mon: "capturing" }),
  },
  { name: "all", title: "Result.all over 1,000", inputs: 16, contenders: field("all", withResult) },
  {
    name: "gen",
    title: "Result.gen, written inline",
    inputs: 1_024,
    slowdown: 4,
    contenders: field("gen", withGenerators),
  },
  {
    name: "fn",
    title: "Result.fn, beside hoisted generators",
    inputs: 1_024,
    slowdown: 4,
    contenders: [
      contender("mon", "mon", "hoisted"),
      ...withGenerators.map((library) => contender("peer", library, "hoisted", `${library}, hoisted`)),
      contender("limit", "hand-written", "gen"),
    ],
  },
  {
    name: "async",
    title: "AsyncResult, five steps after a promise",
    inputs: 256,
    slowdown: 4,
    contenders: field("asyncResult", withResult),
  },
  {
    name: "try",
    title: "Try of ten steps, built and run",
    inputs: 1_024,
    slowdown: 4,
    contenders: field("recipe", ["fp-ts", "effect"]),
  },
  {
    name: "retry",
    title: "AsyncTry with retry and timeout",
    inputs: 64,
    slowdown: 4,
    contenders: field("retry", ["effect"]),
  },
  {
    name: "async-gen",
    title: "AsyncTry.gen of five steps",
    inputs: 256,
    slowdown: 4,
    contenders: field("asyncGen", ["effect"]),
  },
  { name: "each", title: "each over 1,000 items, 8 at a time", inputs: 1, slowdown: 4, contenders: field("mapAll", ["p-map"]) },
  {
    name: "stream",
    title: "stream of 1,000 items, 8 at a time",
    inputs: 1,
    slowdown: 4,
    contenders: field("mapLazily", ["p-map"]),
  },
  {
    name: "mutex",
    title: "1,000 contenders on one Mutex",
    inputs: 1,
    slowdown: 4,
    contenders: field("mutex", ["async-mutex", "effect"]),
  },
  {
    name: "sqlite",
    title: "Two updates in a transaction on better-sqlite3 in memory",
    sqlite: true,
    slowdown: 4,
    contenders: field("transaction", ["kysely"]),
  },
  {
    name: "postgres",
    title: "Three-statement PostgreSQL transaction",
    server: true,
    slowdown: 10,
    contenders: field("transaction", ["kysely", "knex"]),
  },
  {
    name: "kysely",
    title: "The PostgreSQL transaction through Kysely on ambient",
    server: true,
    slowdown: 10,
    contenders: onAmbient("throughKysely", "kysely"),
  },
  {
    name: "drizzle",
    title: "The PostgreSQL transaction through Drizzle on ambient",
    server: true,
    slowdown: 10,
    contenders: onAmbient("throughDrizzle", "drizzle-orm"),
  },
];
