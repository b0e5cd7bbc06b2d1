// Each answers with a number of rows, as the application may have its own parsers for values. None has parameters: a query
// with parameters leaves its snapshot open until the next one, and an index build would wait for that.

/** What the number of rows from `firstTry` says. */
export const answers = { busy: 0, taken: 1, pooler: 2 } as const;

const literal = (key: bigint) => `'${key}'::bigint`;

/**
 * Tries the session's lock, unless a pooler may give the session to someone else. A pooler makes up the process id that it
 * tells its client, which shows that there is one, but not its mode.
 */
export const firstTry = (key: bigint, processId: number): string =>
  `SELECT generate_series(1, CASE WHEN pg_backend_pid() <> ${processId} THEN ${answers.pooler} ` +
  `WHEN pg_try_advisory_lock(${literal(key)}) THEN ${answers.taken} ELSE ${answers.busy} END)`;

export const unlock = (key: bigint): string => `SELECT 1 WHERE pg_advisory_unlock(${literal(key)})`;

/** Sets mon's waiters apart from those of other programs and releases, which would fail if they were cancelled. */
const waiterMark = (key: bigint) => `/* mon:wait ${key} */`;

/** Waits in the server's queue, for at most `limit` ms unless that is 0. */
export const waitInLine = (key: bigint, limit: number): string =>
  `${waiterMark(key)} SELECT set_config('lock_timeout', '${limit}', true); SELECT pg_advisory_lock(${literal(key)})`;

/** Follows a wait that failed: the grant can come together with the failure, and a second one would stack on it. */
export const unlockAll = "SELECT pg_advisory_unlock_all()";

/** Gives a row if `statement_timeout` ends a statement within these milliseconds. */
export const timesOutWithin = (milliseconds: number): string =>
  `SELECT 1 WHERE current_setting('statement_timeout')::interval BETWEEN '1 ms' AND '${Math.ceil(milliseconds)} ms'`;

/**
 * Cancels the lock's waiters if someone waits for the transaction of one of them, and gives a row for each. CREATE INDEX
 * CONCURRENTLY does, as a waiter keeps a snapshot, and the server cannot see the deadlock if it is the holder's work.
 */
export const relieve = (key: bigint): string => `WITH waiters AS (
  SELECT pid FROM pg_stat_activity
  WHERE datname = current_database() AND usename = current_user AND wait_event = 'advisory' AND query LIKE '${waiterMark(key)}%'
) SELECT pg_cancel_backend(pid) FROM waiters WHERE CASE WHEN EXISTS (SELECT FROM waiters) THEN EXISTS (
  SELECT FROM pg_locks WHERE locktype = 'virtualxid' AND NOT granted AND pg_blocking_pids(pid) && ARRAY(SELECT pid FROM waiters)
) END`;

/**
 * Tries the same lock for one transaction, for which a pooler keeps to one server connection. Under read committed an idle
 * transaction has no snapshot. `transaction_timeout` exists from PostgreSQL 17.
 */
export const tryInTransaction = (key: bigint): string =>
  "BEGIN ISOLATION LEVEL READ COMMITTED READ ONLY; SET LOCAL idle_in_transaction_session_timeout = 0; " +
  "SELECT set_config('transaction_timeout', '0', true) WHERE current_setting('transaction_timeout', true) IS NOT NULL; " +
  `SELECT 1 WHERE pg_try_advisory_xact_lock(${literal(key)})`;

/** Takes no snapshot. An index build that saw one would wait for the whole of the holder's transaction. */
export const ping = "SHOW transaction_isolation";
