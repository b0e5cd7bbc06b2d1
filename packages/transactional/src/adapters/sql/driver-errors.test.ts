import { expect, it } from "vitest";
import { isConflict, isMysqlDeadlock, isRefusal, saysAborted, saysRolledBack, saysSavepointGone } from "./driver-errors.js";

const postgres = (code: string, severity = "ERROR") => ({ code, severity });
const mysql = (errno: number, sqlState: string, fatal?: boolean) => ({ errno, sqlState, fatal });

const errors = {
  serialization: postgres("40001"),
  postgresDeadlock: postgres("40P01"),
  deferredDuplicate: postgres("23505"),
  aborted: postgres("25P02"),
  noTransaction: postgres("25P01"),
  noSavepoint: postgres("3B001"),
  terminated: postgres("57P01", "FATAL"),
  terminatedInRussian: postgres("57P01", "ВАЖНО"),
  poolerLostServer: postgres("08P01"),
  completionUnknown: postgres("40003"),
  mysqlDeadlock: mysql(1213, "40001"),
  rowChanged: mysql(1020, "HY000"),
  lockWait: mysql(1205, "HY000"),
  mysqlNoSavepoint: mysql(1305, "42000"),
  killed: mysql(1927, "70100"),
  storageFailure: mysql(1180, "HY000"),
  mysqlFatal: mysql(4031, "HY000", true),
  busy: { code: "SQLITE_BUSY_SNAPSHOT" },
  nodeBusy: { code: "ERR_SQLITE_ERROR", errcode: 517 },
  constraint: { code: "ERR_SQLITE_ERROR", errcode: 787 },
  sqliteNoSavepoint: { code: "SQLITE_ERROR", message: "no such savepoint: a" },
  reset: { code: "ECONNRESET", errno: -104 },
  someoneElses: { errno: 1213, errcode: 5, message: "no such savepoint" },
};
const sqlite = ["busy", "nodeBusy", "constraint", "sqliteNoSavepoint"];

const cases = [
  [isConflict, ["serialization", "postgresDeadlock", "mysqlDeadlock", "rowChanged", "busy", "nodeBusy"]],
  [isMysqlDeadlock, ["mysqlDeadlock"]],
  [saysAborted, ["aborted"]],
  [saysSavepointGone, ["noTransaction", "noSavepoint", "mysqlNoSavepoint", "sqliteNoSavepoint"]],
  [saysRolledBack, ["mysqlDeadlock", "rowChanged", "lockWait", ...sqlite]],
  [
    isRefusal,
    [
      ...["serialization", "postgresDeadlock", "deferredDuplicate", "aborted", "noTransaction", "noSavepoint"],
      ...["mysqlDeadlock", "rowChanged", "lockWait", "mysqlNoSavepoint", ...sqlite],
    ],
  ],
] as const;

for (const [test, expected] of cases) {
  const picked = (present: (error: object) => unknown) =>
    Object.entries(errors).flatMap(([name, error]) => (test(present(error)) ? name : []));

  it(`${test.name} picks its errors, also inside an ORM's`, () => {
    expect(picked((error) => error)).toEqual(expected);
    expect(picked((cause) => new Error("Failed query", { cause }))).toEqual(expected);
    expect(picked((parent) => Object.assign(new Error("Sequelize's"), { parent }))).toEqual(expected);
  });

  it(`${test.name} takes any value`, () => {
    const circular = new Error("again");
    circular.cause = circular;

    expect([undefined, null, "40001", 1213, circular, { code: Object.create(null), errno: Symbol() }].filter(test)).toEqual([]);
  });
}

it("reads the server's code where Prisma keeps it", () => {
  const fromCommit = (cause: object) => new Error("DriverAdapterError", { cause });
  const fromQuery = (cause: object) => ({ code: "P2010", meta: { driverAdapterError: fromCommit(cause) } });

  for (const present of [fromCommit, fromQuery]) {
    expect(isConflict(present({ originalCode: "40P01" }))).toBe(true);
    expect(isConflict(present({ originalCode: "23505" }))).toBe(false);
    expect(isRefusal(present({ originalCode: "23503" }))).toBe(true);
    expect(isRefusal(present({ originalCode: "57P01", severity: "FATAL" }))).toBe(false);
    expect(isRefusal(present({ kind: "ConnectionClosed" }))).toBe(false);
    expect(isRefusal(present({ originalCode: "45009", state: "08S01" }))).toBe(false);
    expect(isMysqlDeadlock(present({ originalCode: "1213" }))).toBe(true);
    expect(saysAborted(present({ originalCode: "25P02", severity: "ERROR" }))).toBe(true);
  }
});
