// The model of queries, hooks and the rows that are left.
import type { Query } from "../database.js";
import type { World } from "../world.js";
import type { Attempt, Level, SentQuery } from "./levels.js";

/** Sends a query, and checks that it fails only for a reason. */
export async function sendQuery(world: World, level: Level, client: unknown, query: Query): Promise<void> {
  const { attempt } = level;
  const sent: SentQuery = { level, row: query.row, sentAt: world.tick() };
  const isLate = level.body?.isOver;
  attempt.queries.push(sent);
  try {
    await world.database.query(client, query);
    sent.outcome = "answered";
  } catch (error) {
    world.errors.add(error);
    world.log(`${query.label} failed: ${String(error)}`);
    const blame = world.database.blame(error);
    sent.outcome = blame ? "failed" : "refused";
    if (blame === "conflict") world.hasConflict = true;
    if (blame === "conflict" && !attempt.root.body?.isOver) attempt.hasConflict = true;

    const isUnwanted = isLate || level.reach.mayBeAborted;
    const failedAt = world.tick();
    const hadTakenWrite = (savepoint: Level) => savepoint.endedAt < failedAt && savepoint.mayHaveTakenOuterWrite(false);
    world.atEnd(() => {
      const isSpoiled = attempt.hasFailedRelease || level.isSpoiled(sent.sentAt, sent);
      if (blame === "spoiled") world.expect("savepoint", isSpoiled, `${query.label} met a failure that had been rolled back`);
      // A transaction that has lost a write to a savepoint's rollback cannot commit, so its own queries may be cancelled.
      const hasLostWrite = level === attempt.root && !level.isOk && attempt.savepoints.some(hadTakenWrite);
      const mayBeStopped = isUnwanted || level.isDoomed || hasLostWrite;
      if (!blame) world.expect("savepoint", mayBeStopped, `${query.label} was refused or cancelled for no reason`);
    });
    throw error;
  }
}

/** Makes a hook that must run once if its level ends as `on` says, and otherwise never. `isAdded` says that mon took it. */
export function watchHook(world: World, name: string, level: Level, on: string, isAdded: () => boolean): () => Promise<void> {
  const { attempt } = level;
  let calls = 0;
  world.atEnd(() => {
    const isDue = isAdded() && !attempt.isUnknown && level.isCommitted === (on === "afterCommit");
    world.expect("hooks", calls === Number(isDue), `${name}: ${on} ran ${calls} times`);
  });
  return () => {
    calls++;
    world.expect("hooks", attempt.isReturned, `${name}: ${on} ran before its connection was returned`);
    world.expect("hooks", attempt.root.endedAt === Infinity, `${name}: ${on} ran after the result`);
    return world.act(`${name}: ${on}`);
  };
}

/** Compares the table with the writes that were answered in levels that said `ok`. An unknown COMMIT keeps all of them or none. */
export function checkRows(world: World, attempts: readonly Attempt[], rows: readonly string[]): void {
  const expected = attempts.flatMap(({ queries, root, isUnknown }) => {
    const kept = queries.flatMap(({ row, outcome, level }) => (row && outcome === "answered" && level.isKept ? row : []));
    return root.isOk || (isUnknown && kept.some((row) => rows.includes(row))) ? kept : [];
  });
  const show = (list: readonly string[]) => `[${[...list].sort().join(", ")}]`;
  world.expect("rows", show(rows) === show(expected), `the table has ${show(rows)}, and the model ${show(expected)}`);
}
