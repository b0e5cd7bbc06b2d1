import { closed } from "../../errors.js";
import type { QueryGate } from "../../transaction/manager.js";
import type { Connection, Link } from "../sql/connection.js";
import { type CallbackApi, ParkedConnection } from "../sql/parked.js";
import { Calls } from "./calls.js";
import { OrmContext } from "./context.js";
import { membrane } from "./membrane.js";

/** An ORM's transaction, which is rolled back, whole or to a savepoint, only once the calls of the failed work have settled. */
export class OrmConnection<Client extends object> implements Connection<Client> {
  readonly #parked: ParkedConnection<Client>;
  readonly #context = new OrmContext();
  /** It is there once `begin` has been called. */
  #calls!: Calls;
  /** The outermost steps' `tx.client`. */
  #root: Client | undefined;
  #ending = false;

  constructor(api: Pick<CallbackApi<Client>, "transaction" | "send">) {
    this.#parked = new ParkedConnection<Client>({
      transaction: (work) => this.#context.capture((captured) => api.transaction(captured), work),
      send: (client, sql) => api.send(client, sql),
      view: ({ client }, gate) =>
        membrane(client, {
          refusal: () => this.#calls.refusal(gate),
          query: (sql, send) => this.#calls.query(gate, sql, send),
          follow: (pending, started) => this.#calls.follow(gate, pending, started),
          hasConnection: () => !this.#ending,
        }),
    });
  }

  begin(link: Link): unknown {
    this.#calls = new Calls(link, (call) => this.#parked.hold(call));
    return this.#parked.begin(link);
  }

  view(gate: QueryGate, link: Link): Client {
    const view = this.#parked.view(gate, link);
    this.#root ??= view;
    return view;
  }

  runSteps<T>(steps: () => T): T {
    return this.#root ? this.#context.run(this.#root, steps) : steps();
  }

  send(sql: string): unknown {
    if (sql.startsWith("SAVEPOINT")) this.#calls.savepointSet();
    const abandoned = sql.startsWith("ROLLBACK") && this.#calls.windDown();
    if (!abandoned) return this.#parked.send(sql);
    // The ORM may have given the connection to someone else by then.
    return abandoned.then(() => (this.#ending ? Promise.reject(closed()) : this.#parked.send(sql)));
  }

  commit(): unknown {
    this.#ending = true;
    return this.#parked.commit();
  }

  rollback(): unknown {
    this.#windDown();
    return this.#parked.rollback();
  }

  release(doubt?: Error): void {
    this.#windDown();
    this.#context.close(this.#root);
    this.#parked.release(doubt);
  }

  #windDown(): void {
    this.#ending = true;
    // An abort can come before `begin`.
    void this.#calls?.windDown();
  }
}
