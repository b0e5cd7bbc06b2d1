import type { BeginOptions, QueryGate, TransactionManager, Tx } from "../transaction/manager.js";

/** A transaction on an in-memory list of rows. */
export interface Rows {
  write(row: string): void;
  read(): string[];
}

/** The error that `memory()` calls retryable. */
export class Conflict extends Error {}

/** Makes a manager with savepoints and a gate, which logs its calls and keeps what was committed. */
export function memory(overrides: Partial<TransactionManager<Rows>> = {}) {
  const log: string[] = [];
  const rows: string[] = [];
  const begins: BeginOptions[] = [];
  const states = new WeakMap<Rows, { pending: string[]; marks: Map<string, number> }>();
  const stateOf = (client: Rows) => states.get(client) ?? { pending: [], marks: new Map<string, number>() };
  const view = (pending: string[], gate: QueryGate): Rows => ({
    write(row) {
      const ticket = gate.admit(true);
      if (row === "conflict") ticket.failed(new Conflict());
      else pending.push(row);
      ticket.done();
    },
    read() {
      gate.admit(false).done();
      return [...pending];
    },
  });

  const manager: TransactionManager<Rows> = {
    begin(options) {
      log.push("begin");
      begins.push(options);
      const pending: string[] = [];
      const client = view(pending, options.gate);
      states.set(client, { pending, marks: new Map() });
      return client;
    },
    commit: (client) => log.push("commit") && rows.push(...stateOf(client).pending),
    rollback: () => log.push("rollback"),
    savepoint: async (client, name) => stateOf(client).marks.set(name, stateOf(client).pending.length),
    rollbackToSavepoint: async (client, name) => stateOf(client).pending.splice(stateOf(client).marks.get(name) ?? 0),
    withGate: (client, gate) => view(stateOf(client).pending, gate),
    isRetryable: (error) => error instanceof Conflict,
    ...overrides,
  };
  return { manager, log, rows, begins };
}

/** Makes a step that writes a row. */
export const writing = (row: string) => (tx: Tx<Rows>) => tx.client.write(row);
