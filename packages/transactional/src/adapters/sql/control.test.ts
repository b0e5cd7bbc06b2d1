import { expect, it } from "vitest";
import { readControl } from "./control.js";

it.each([
  ["postgres", "BEGIN", { kind: "begin" }],
  ["postgres", "/* orm */ begin work; -- done", { kind: "begin" }],
  [
    "postgres",
    "begin isolation level repeatable read, read only",
    { kind: "begin", isolation: "repeatable read", readOnly: true },
  ],
  ["postgres", "START TRANSACTION READ WRITE NOT DEFERRABLE;", { kind: "begin", readOnly: false }],
  ["mysql", "start transaction with consistent snapshot, read only", { kind: "begin", readOnly: true }],
  ["sqlite", "BEGIN IMMEDIATE TRANSACTION", { kind: "begin" }],
  ["mysql", "SET TRANSACTION ISOLATION LEVEL READ COMMITTED;", { kind: "set", isolation: "read committed" }],
  ["postgres", "END TRANSACTION", { kind: "commit" }],
  ["mysql", "# done\nCOMMIT WORK AND NO CHAIN", { kind: "commit" }],
  ["postgres", "abort", { kind: "rollback" }],
  ["unknown", "ROLLBACK;", { kind: "rollback" }],
  ["postgres", "SAVEPOINT Sp_1", { kind: "savepoint", name: "sp_1" }],
  ["postgres", 'RELEASE "A ""b"";"', { kind: "release", name: 'A "b";' }],
  ["postgres", "release savepoint", { kind: "release", name: "savepoint" }],
  ["mysql", "ROLLBACK WORK TO SAVEPOINT `Sp`;", { kind: "rollback to", name: "sp" }],
  ["sqlite", "rollback to [a b]", { kind: "rollback to", name: "a b" }],
] as const)("recognises on %s: %s", (dialect, sql, control) => {
  expect(readControl(sql, dialect)).toEqual(control);
});

it.each([
  ["postgres", ""],
  ["postgres", undefined],
  ["postgres", "BEGIN; SELECT 1"],
  ["postgres", "COMMIT; COMMIT"],
  ["postgres", "COMMIT AND CHAIN"],
  ["postgres", "COMMIT PREPARED 'a'"],
  ["postgres", "SET TRANSACTION"],
  ["postgres", "SET TRANSACTION SNAPSHOT '1'"],
  ["postgres", "BEGIN ISOLATION LEVEL serializables"],
  ["postgres", "SELECT 'COMMIT'"],
  ["postgres", "SAVEPOINT a b"],
  ["postgres", 'SAVEPOINT "a'],
  ["mysql", "SET SESSION TRANSACTION READ ONLY"],
  ["mysql", "BEGIN NOT ATOMIC SELECT 1; END"],
  ["mysql", "COMMIT /*! AND CHAIN */"],
  ["mysql", "END"],
] as const)("takes for no control statement on %s: %s", (dialect, sql) => {
  expect(readControl(sql, dialect)).toBeUndefined();
});
