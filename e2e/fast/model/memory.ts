// An in-memory database, with a manager that is written against the public interface alone.
import type { BeginOptions, QueryGate, QueryTicket, TransactionManager } from "@mon/transactional";
import { type Clock, VirtualClock } from "./clock.js";
import type { Copy } from "./copies.js";
import type { Backend, Database, Query } from "./database.js";
import { Conflict, delay, Injected, type Injector, type Mishap, silence } from "./faults.js";
import type { Program } from "./program.js";

class Spoiled extends Error {}
class Disconnected extends Injected {}

interface Server {
  readonly mon: Copy;
  readonly clock: Clock;
  readonly injector: Injector;
  readonly latency: number;
  readonly rows: string[];
  readonly connections: Set<Connection>;
}

interface Statement {
  readonly label: string;
  readonly apply: () => void;
  readonly ticket?: QueryTicket;
  readonly slow?: boolean;
  readonly mayConflict?: boolean;
  /** It is taken in a spoiled transaction too. */
  readonly ends?: boolean;
}

/** One transaction. It runs statements one at a time, in the order of the calls. */
class Connection {
  readonly #server: Server;
  readonly #options: BeginOptions;
  readonly #name: string;
  readonly #rows: string[] = [];
  readonly #savepoints: { name: string; rows: number }[] = [];
  #isSpoiled = false;
  #death: Error | undefined;
  #last: Promise<unknown> = Promise.resolve();
  #running: { ticket: QueryTicket | undefined; stop(error: Error): void } | undefined;

  constructor(server: Server, options: BeginOptions, name: string) {
    this.#server = server;
    this.#options = options;
    this.#name = name;
    server.connections.add(this);
  }

  #send(statement: Statement): Promise<void> {
    const answer = this.#last.then(() => this.#execute(statement));
    this.#last = answer.catch(() => {});
    return answer;
  }

  async #execute({ label, apply, ticket, slow, mayConflict, ends }: Statement): Promise<void> {
    const { injector, latency, connections } = this.#server;
    ticket?.check();
    if (!connections.has(this)) throw this.#death ?? new TypeError(`${label} came after the connection was returned`);
    const mishaps: Mishap[] = ["delay", "fail", "disconnect", "silence", ...(mayConflict ? (["conflict"] as const) : [])];
    const mishap = injector.pass(`${this.#name} ${label}`, mishaps);
    try {
      await this.#cross(mishap, latency + (slow || mishap === "delay" ? delay : 0), ticket);
      if (mishap === "fail") throw new Injected(`${label} failed`);
      if (mishap === "conflict") throw new Conflict(`${label} met a conflict`);
      if (this.#isSpoiled && !ends) throw new Spoiled("The transaction is spoiled");
      apply();
    } catch (error) {
      this.#isSpoiled = true;
      throw error;
    }
    await this.#cross(injector.pass(`${this.#name} answer to ${label}`, ["disconnect", "silence"]), 0, undefined);
  }

  /** Takes a request or an answer across the network. No cancellation crosses a silent one. */
  async #cross(mishap: Mishap | undefined, milliseconds: number, ticket: QueryTicket | undefined): Promise<void> {
    if (mishap === "silence") await this.#wait(silence, undefined);
    else if (milliseconds) await this.#wait(milliseconds, ticket);
    if (mishap === "silence" || mishap === "disconnect") this.drop();
    if (this.#death) throw this.#death;
  }

  #wait(milliseconds: number, ticket: QueryTicket | undefined): Promise<void> {
    return new Promise<void>((resolve, reject) => {
      const cancel = this.#server.clock.after(milliseconds, resolve);
      this.#running = {
        ticket,
        stop(error) {
          cancel();
          reject(error);
        },
      };
    }).finally(() => (this.#running = undefined));
  }

  drop(): void {
    if (!this.#server.connections.delete(this)) return;
    this.#death = new Disconnected("The connection was lost");
    this.#running?.stop(this.#death);
    this.#options.onLost(this.#death);
  }

  interrupt(): void {
    if (this.#running?.ticket?.abandoned?.()) this.#running.stop(new Error("The query was cancelled"));
  }

  async begin(): Promise<void> {
    try {
      await this.#send({ label: "BEGIN", apply() {} });
    } catch (error) {
      this.#server.connections.delete(this);
      throw error;
    }
  }

  async query(gate: QueryGate, { label, row, slow, conflicts }: Query): Promise<void> {
    const ticket = gate.admit(row !== undefined);
    const apply = () => {
      if (conflicts) throw new Conflict(`${label} met a conflict`);
      if (row !== undefined) this.#rows.push(row);
    };
    try {
      await this.#send({ label, apply, ticket, slow, mayConflict: true });
    } catch (error) {
      ticket.failed(error);
      throw error;
    } finally {
      ticket.done();
    }
  }

  savepoint(name: string): Promise<void> {
    return this.#send({ label: `SAVEPOINT ${name}`, apply: () => this.#savepoints.push({ name, rows: this.#rows.length }) });
  }

  /** Forgets a savepoint and those after it, and gives how many rows came before it. */
  #pop(name: string): number {
    const index = this.#savepoints.findIndex((savepoint) => savepoint.name === name);
    const [savepoint] = index < 0 ? [] : this.#savepoints.splice(index);
    if (!savepoint) throw new TypeError(`There is no savepoint ${name}`);
    return savepoint.rows;
  }

  release(name: string): Promise<void> {
    return this.#send({ label: `RELEASE ${name}`, apply: () => this.#pop(name) });
  }

  rollBackTo(name: string): Promise<void> {
    this.interrupt();
    const apply = () => {
      this.#rows.length = this.#pop(name);
      this.#isSpoiled = false;
    };
    return this.#send({ label: `ROLLBACK TO ${name}`, apply, ends: true });
  }

  async commit(): Promise<void> {
    const { mon, rows, connections } = this.#server;
    if (this.#death) throw this.#death;
    try {
      await this.#send({ label: "COMMIT", apply: () => rows.push(...this.#rows), mayConflict: true });
      connections.delete(this);
    } catch (cause) {
      if (cause instanceof Disconnected) throw new mon.CommitUnknownError("COMMIT had no answer", { cause });
      throw cause instanceof Spoiled ? new mon.RolledBackError("A statement had failed", { cause }) : cause;
    }
  }

  async rollBack(): Promise<void> {
    if (this.#death) return;
    this.interrupt();
    try {
      await this.#send({ label: "ROLLBACK", apply() {}, ends: true });
    } finally {
      this.#server.connections.delete(this);
    }
  }
}

interface Client {
  readonly connection: Connection;
  readonly gate: QueryGate;
}

function managerOf(server: Server, kind: Program["manager"]): TransactionManager<Client> {
  let count = 0;
  const plain: TransactionManager<Client> = {
    identity: server,
    exclusive: kind === "exclusive",
    async begin(options) {
      const connection = new Connection(server, options, `connection ${++count}:`);
      await connection.begin();
      return { connection, gate: options.gate };
    },
    commit: ({ connection }) => connection.commit(),
    rollback: ({ connection }) => connection.rollBack(),
    savepoint: ({ connection }, name) => connection.savepoint(name),
    releaseSavepoint: ({ connection }, name) => connection.release(name),
    rollbackToSavepoint: ({ connection }, name) => connection.rollBackTo(name),
    isRetryable: (error) => error instanceof Conflict,
  };
  if (kind === "plain") return plain;
  return {
    ...plain,
    inOrder: true,
    withGate: ({ connection }, gate) => ({ connection, gate }),
    interrupt: ({ connection }) => connection.interrupt(),
    dropConnection: ({ connection }) => connection.drop(),
  };
}

/** Runs schedules in memory, on a virtual clock. `mon` supplies the error classes that a manager throws. */
export const inMemory = (mon: Copy): Backend => ({
  clock: () => new VirtualClock(),
  database({ manager: kind, latency }, clock, injector): Database {
    const server: Server = { mon, clock, injector, latency, rows: [], connections: new Set() };
    const manager = managerOf(server, kind);
    return {
      managers: { esm: manager, cjs: { ...manager } },
      query(client, query) {
        // Every client comes from the manager above.
        const { connection, gate } = client as Client;
        return connection.query(gate, query);
      },
      blame(error) {
        if (error instanceof Conflict) return "conflict";
        if (error instanceof Injected) return "injected";
        return error instanceof Spoiled ? "spoiled" : undefined;
      },
      connections: () => server.connections.size,
      committedRows: async () => server.rows,
    };
  },
});
