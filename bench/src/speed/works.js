/** @import { Contender, Work } from "./types.js" */

/** @type {(role: Contender["role"], library: string, entry: string, label?: string) => Contender} */
const contender = (role, library, entry, label = library) => ({ role, library, entry, label });
/** @type {(entry: string, peers: string[], options?: { mon?: string, peerLabel?: string }) => Contender[]} */
const field = (entry, peers, { mon = entry, peerLabel = "" } = {}) => [
  contender("mon", "mon", mon),
  ...peers.map((library) => contender("peer", library, entry, library + peerLabel)),
  contender("limit", "hand-written", entry),
];

const withResult = ["neverthrow", "true-myth", "better-result", "purify-ts", "fp-ts", "effect"];
const withGenerators = ["neverthrow", "better-result", "effect"];

/** @type {Work[]} */
export const works = [
  { name: "result", title: "Result, five steps", target: 0.85, inputs: 1_024, contenders: field("result", withResult) },
  {
    name: "maybe",
    title: "Maybe, five steps",
    target: 0.85,
    inputs: 1_024,
    contenders: field("maybe", ["true-myth", "purify-ts", "fp-ts", "effect"]),
  },
  {
    name: "map",
    title: "Result, five steps with the capturing map",
    target: 0.45,
    inputs: 1_024,
    contenders: field("result", withResult, { mon: "capturing" }),
  },
  { name: "all", title: "Result.all over 1,000", target: 1.5, inputs: 16, contenders: field("all", withResult) },
  {
    name: "gen",
    title: "Result.gen, written inline",
    target: 0.9,
    inputs: 1_024,
    slowdown: 4,
    contenders: field("gen", withGenerators),
  },
  {
    name: "fn",
    title: "Result.fn, against inline generators",
    target: 10,
    inputs: 1_024,
    slowdown: 4,
    contenders: [
      ...field("gen", withGenerators, { mon: "hoisted", peerLabel: ", inline" }),
      ...withGenerators.map((library) => contender("shown", library, "hoisted", `${library}, hoisted`)),
    ],
  },
  {
    name: "async",
    title: "AsyncResult, five steps after a promise",
    target: 2.5,
    inputs: 256,
    slowdown: 4,
    contenders: field("asyncResult", withResult),
  },
  {
    name: "try",
    title: "Try of ten steps, built and run",
    target: 1.3,
    inputs: 1_024,
    slowdown: 4,
    contenders: field("recipe", ["fp-ts", "effect"]),
  },
  {
    name: "retry",
    title: "AsyncTry with retry and timeout",
    target: 1,
    inputs: 64,
    slowdown: 4,
    contenders: field("retry", ["effect"]),
  },
  {
    name: "mutex",
    title: "1,000 contenders on one Mutex",
    target: 5,
    inputs: 1,
    slowdown: 4,
    contenders: field("mutex", ["async-mutex", "effect"]),
  },
  {
    name: "sqlite",
    title: "Two updates in a transaction on better-sqlite3 in memory",
    target: 1,
    sqlite: true,
    slowdown: 4,
    contenders: field("transaction", ["kysely"]),
  },
  {
    name: "postgres",
    title: "Three-statement PostgreSQL transaction",
    overhead: 1.15,
    server: true,
    slowdown: 10,
    contenders: field("transaction", ["kysely", "knex"]),
  },
];
