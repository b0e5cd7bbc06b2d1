/** The fields by which pg, PGlite, mysql2 and the SQLite drivers say what went wrong. */
interface DriverError {
  code?: unknown;
  severity?: unknown;
  errno?: unknown;
  sqlState?: unknown;
  fatal?: unknown;
  errcode?: unknown;
  message?: unknown;
}

/** Where an ORM puts the driver's error: Sequelize in `parent`, Prisma in `meta`, and others in `cause`. */
interface Wrapper {
  cause?: unknown;
  parent?: unknown;
  meta?: { driverAdapterError?: unknown } | null;
}

/** What Prisma keeps of the driver's error. It has `severity` or `state` only where Prisma has no name for the error. */
interface PrismaCause {
  originalCode?: unknown;
  originalMessage?: unknown;
  severity?: unknown;
  state?: unknown;
}

/** Gives the fields that the driver's own error had. */
function restored(error: DriverError & PrismaCause): DriverError {
  const { originalCode: code, originalMessage: message, severity = "ERROR", state } = error;
  if (typeof code !== "string") return error;
  if (typeof state === "string" || /^\d{4}$/.test(code)) return { errno: Number(code), sqlState: state ?? "" };
  return /^[\dA-Z]{5}$/.test(code) ? { code, severity } : { code, message };
}

/** Tells whether `test` holds for an error or one of the first errors that it wraps. */
function any(error: unknown, test: (error: DriverError) => boolean, depth = 8): boolean {
  if (typeof error !== "object" || !error || depth === 0) return false;
  const { cause, parent, meta }: Wrapper = error;
  return test(restored(error)) || [cause, parent, meta?.driverAdapterError].some((inner) => any(inner, test, depth - 1));
}

const isMysql = (error: DriverError, ...numbers: number[]) =>
  typeof error.sqlState === "string" && numbers.includes(Number(error.errno));
const hasCode = ({ code }: DriverError, pattern: RegExp) => typeof code === "string" && pattern.test(code);
const isSqlite = (error: DriverError) => hasCode(error, /^(?:SQLITE_|ERR_SQLITE_ERROR)/);
// node:sqlite gives an extended result code, whose low byte is the primary one.
const isSqliteBusy = (error: DriverError) =>
  hasCode(error, /^SQLITE_BUSY/) || (isSqlite(error) && (Number(error.errcode) & 0xff) === 5);

/** Tells a serialization failure, a deadlock or a busy database. MariaDB's 1020 is its failure under snapshot isolation. */
export const isConflict = (error: unknown): boolean =>
  any(error, (found) => found.code === "40001" || found.code === "40P01" || isMysql(found, 1213, 1020) || isSqliteBusy(found));

/** Tells PostgreSQL's answer to any statement in a transaction that an earlier error has aborted. */
export const saysAborted = (error: unknown): boolean => any(error, ({ code }) => code === "25P02");

/** Tells the answer to a statement about a savepoint whose transaction is gone. */
export const saysSavepointGone = (error: unknown): boolean =>
  any(
    error,
    (found) =>
      found.code === "3B001" ||
      found.code === "25P01" ||
      isMysql(found, 1305) ||
      // Sequelize answers for the server.
      /^commit has been called on this transaction/.test(String(found.message)) ||
      (isSqlite(found) && /no such savepoint/.test(String(found.message))),
  );

/** Tells an error from a PostgreSQL server that is still there. It leaves the transaction in its aborted state. */
export const abortsPostgres = (error: unknown): boolean => any(error, ({ severity }) => severity === "ERROR");

/** Tells Sequelize's answer to any statement once it has rolled back, as it does by itself after MySQL's deadlock. */
export const saysOrmRolledBack = (error: unknown): boolean =>
  any(error, ({ message }) => /^rollback has been called on this transaction/.test(String(message)));

/** Tells MySQL's deadlock, which never leaves the transaction standing. */
export const isMysqlDeadlock = (error: unknown): boolean => any(error, (found) => isMysql(found, 1213));

/** Tells the errors with which MySQL and SQLite roll a whole transaction back. Any other may have come after an implicit commit. */
export const saysRolledBack = (error: unknown): boolean =>
  any(error, (found) => isMysql(found, 1213, 1205, 1206, 1020) || isSqlite(found));

/** Tells whether a failed COMMIT was refused by a database that was still there to say so, and so surely did not happen. */
export const isRefusal = (error: unknown): boolean =>
  any(error, (found) => {
    if (typeof found.severity === "string")
      return !/^(?:FATAL|PANIC)$/.test(found.severity) && !hasCode(found, /^(?:08|57P|58|XX|40003)/);
    // MySQL's 1180 is a storage error in mid-commit, and 70100 a killed query or connection.
    if (typeof found.sqlState === "string")
      return !found.fatal && !/^(?:08|70100|$)/.test(found.sqlState) && !isMysql(found, 1180);
    return isSqlite(found);
  });
