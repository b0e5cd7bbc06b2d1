import type { BeginOptions, QueryGate } from "../../transaction/manager.js";
import type { Link, Query } from "../sql/connection.js";
import { ParkedConnection } from "../sql/parked.js";
import { readSql } from "../sql/statements.js";
import { type Handle, isolationLevels, type Operation, type Prisma } from "./driver.js";

/** Runs an operation in a transaction, once it has passed the user's extensions. */
export type Send = (operation: Operation) => Promise<unknown>;

/** Makes a `tx.client`, whose operations go to `send`. */
export type MakeClient = (send: Send, gate: QueryGate) => Prisma;

/** The longest that a timer waits, which is 24 days. mon has its own timeout. */
const noLimit = 2 ** 31 - 1;

const reads = /^(?:find(?:Unique|First)(?:OrThrow)?|findMany|count|aggregate|groupBy)$/;

/** Gives the SQL of a raw query. Prisma builds a model's SQL later, so a word of the same kind stands for that. */
function textOf({ model, operation, args }: Operation): string | undefined {
  if (model) return reads.test(operation) ? "SELECT" : "UPDATE";
  const text: unknown = Array.isArray(args) ? args[0] : (args as { sql?: unknown } | undefined)?.sql;
  return typeof text === "string" ? text : undefined;
}

/** An interactive transaction of Prisma's. */
export class PrismaConnection extends ParkedConnection<Prisma> {
  readonly #prisma: Prisma;
  readonly #begun: { handle?: Handle };
  #isOpen = true;

  constructor(prisma: Prisma, { isolation, readOnly }: BeginOptions, makeClient: MakeClient) {
    const begun: { handle?: Handle } = {};
    const settings = { maxWait: noLimit, timeout: noLimit, ...(isolation && { isolationLevel: isolationLevels[isolation] }) };
    // The user's extensions do not see mon's statements.
    const send = async (sql: string) => prisma._originalClient.$executeRawUnsafe(sql).requestTransaction(begun.handle as Handle);
    super({
      transaction: (work) => prisma.$transaction(work, settings),
      async prepare(client) {
        await client._createPrismaPromise((handle) => Promise.resolve((begun.handle = handle)));
        if (begun.handle?.kind !== "itx") throw new TypeError("prismaManager: $transaction gave no client of a transaction");
        if (readOnly) await send("SET TRANSACTION READ ONLY");
      },
      send: (_, sql) => send(sql),
      view: (_, gate, link: Link) => makeClient((operation) => link.query(gate, this.#queryOf(operation)), gate),
    });
    this.#prisma = prisma;
    this.#begun = begun;
  }

  #queryOf(operation: Operation): Query {
    const sql = textOf(operation);
    return {
      sql,
      reading: readSql(sql, "postgres"),
      // Prisma makes one statement of those that it gets in the same tick.
      sharesTurn: operation.operation.startsWith("findUnique"),
      send: () => this.hold(operation.query(operation.args, { ...operation.__internalParams, transaction: this.#begun.handle })),
    };
  }

  override commit(): unknown {
    this.#isOpen = false;
    return super.commit();
  }

  /** `$transaction` would keep a failure of ROLLBACK to itself. */
  override async rollback(): Promise<void> {
    const { handle } = this.#begun;
    if (this.#isOpen && handle) await this.#prisma._engine.transaction("rollback", {}, handle);
    await super.rollback();
  }
}
