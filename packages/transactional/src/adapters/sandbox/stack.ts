import { toError } from "@mon/core";
import { settle } from "@mon/core/async";
import { RolledBackError, TransactionClosedError } from "../../errors.js";
import type { Patience } from "../../protocol.js";
import type { QueryGate } from "../../transaction/manager.js";
import type { Sandboxable } from "../ambient/sandboxes.js";
import { Layer } from "./layer.js";

/** Calls a method of a manager, and gives its value or throws its error. */
export async function outcomeOf<T>(call: () => unknown): Promise<T> {
  const result = await settle("sandbox", call, undefined);
  if (!result.ok) throw result.error;
  // The caller knows which method it called.
  return result.value as T;
}

// Running the work again would run it on the real pool.
const sandboxEnded = (cause?: Error) =>
  Object.assign(
    new TransactionClosedError(
      cause ? "The sandbox has lost its transaction" : "The sandbox has been rolled back",
      cause && { cause },
    ),
    { retryable: false },
  );

const writeTaken = "Rolled back, as it wrote while another transaction was open inside it in the sandbox, and that one failed";

/** How a layer is to be opened. */
export interface Request {
  readonly readOnly?: boolean | undefined;
  /** It is a savepoint of the layer that it is opened from, and no transaction of its own. */
  readonly isPart?: boolean | undefined;
  readonly patience?: Patience | undefined;
}

/** The layers that are open on a sandbox's connection, each inside the one before. */
export class Stack<Client> {
  readonly bottom: Layer;
  /** The client of the sandbox's transaction, once that has begun. */
  client!: Client;
  readonly #driver: Sandboxable<Client>;
  #count = 0;
  #ended: Error | undefined;

  constructor(driver: Sandboxable<Client>) {
    this.#driver = driver;
    this.bottom = new Layer("mon_sandbox", driver.dialect);
  }

  /** Throws a `TransactionClosedError` once the sandbox has ended. */
  check(): void {
    if (this.#ended) throw this.#ended;
  }

  /** Gives a view of the connection whose queries pass `gate`. */
  view(gate: QueryGate): Client {
    return this.#driver.manager.withGate?.(this.client, gate) ?? this.client;
  }

  /** Waits for the turn in `from`, or in an ORM's transaction that is open there. It gives the layer whose turn it has taken. */
  async takeTurn(from: Layer, patience?: Patience): Promise<Layer> {
    for (;;) {
      this.check();
      let layer = from;
      while (layer.stage !== "open" && layer.parent) layer = layer.parent;
      while (layer.inner?.shared && layer.inner.stage === "open") layer = layer.inner;
      // One that came before the layer's end was asked for is ahead of that end in the queue, and so still in time.
      const refusal = await layer.turns.take(patience);
      if (refusal && !refusal.ok) throw refusal.error;
      if (!this.#ended) return layer;
      layer.turns.give();
    }
  }

  /** Opens a layer in its turn. On failure it leaves nothing open. */
  async open(from: Layer, { readOnly, isPart, patience }: Request): Promise<Layer> {
    const parent = await this.takeTurn(from, patience);
    const layer = (parent.inner = new Layer(`mon_sandbox_${++this.#count}`, parent.dialect, parent));
    if (isPart && from.readOnly) layer.readOnly = "gate";
    try {
      if (!isPart) await this.#suspendReadOnly(parent);
      await this.send("savepoint", layer.name);
    } catch (error) {
      await this.#leave(layer);
      throw error;
    }
    try {
      if (readOnly) await this.makeReadOnly(layer);
      this.check();
      return layer;
    } catch (error) {
      await this.undo(layer);
      throw error;
    }
  }

  /** Has writes refused until the layer ends. MySQL cannot do that in mid-transaction. */
  async makeReadOnly(layer: Layer): Promise<void> {
    const { dialect } = this.#driver;
    layer.readOnly = dialect === "mysql" ? "gate" : "database";
    if (dialect !== "mysql") await this.#execute(dialect === "sqlite" ? "PRAGMA query_only = ON" : "SET TRANSACTION READ ONLY");
  }

  /** On PostgreSQL, nothing inside a read-only savepoint can write. It holds no write, so it can make way, and be set again. */
  async #suspendReadOnly(layer: Layer): Promise<void> {
    if (layer.readOnly !== "database" || layer.savepoints > 0) return;
    await this.send("releaseSavepoint", layer.name);
    layer.readOnly = "gate";
    layer.suspended = true;
  }

  async #resumeReadOnly(layer: Layer): Promise<void> {
    layer.suspended = false;
    await this.send("savepoint", layer.name);
    await this.makeReadOnly(layer);
  }

  /** Keeps what a layer wrote. If that fails, it is undone. */
  async keep(layer: Layer): Promise<void> {
    this.check();
    layer.stage = "keeping";
    const keeping = this.#keepInTurn(layer);
    // A background job may be open in it, and be waiting for it to commit. Unless they have overlapped, that changes nothing.
    if (!layer.inner || layer.overlapped || layer.doom) return keeping;
    keeping.catch((error: unknown) => this.end(toError(error)));
  }

  async #keepInTurn(layer: Layer): Promise<void> {
    await layer.turns.take();
    try {
      if (layer.doom) throw layer.doom;
      await this.send("releaseSavepoint", layer.name);
    } catch (error) {
      await this.#undoNow(layer);
      throw error;
    }
    await this.#leave(layer);
  }

  /** Undoes what a layer wrote, unless it has ended. If that fails the sandbox ends, so it never rejects. */
  async undo(layer: Layer): Promise<void> {
    if (layer.stage !== "open") return;
    layer.stage = "undoing";
    const undoing = Promise.resolve(layer.turns.take()).then(() => this.#undoNow(layer));
    // Later work waits for its turn, so nobody sees what is still to be undone.
    if (!layer.inner) await undoing;
  }

  async #undoNow(layer: Layer): Promise<void> {
    layer.stage = "undoing";
    for (const outer of layer.covered) outer.doom ??= new RolledBackError(writeTaken);
    await this.send("rollbackToSavepoint", layer.name).catch((error: unknown) => this.end(toError(error)));
    await this.#leave(layer);
  }

  async #leave(layer: Layer): Promise<void> {
    const { parent } = layer;
    try {
      if (layer.readOnly === "database" && this.#driver.dialect === "sqlite") await this.#execute("PRAGMA query_only = OFF");
      if (parent?.suspended) await this.#resumeReadOnly(parent);
    } catch (error) {
      this.end(toError(error));
    }
    this.#passOn(layer);
  }

  #passOn(layer: Layer): void {
    if (layer.parent?.inner !== layer) return;
    layer.parent.inner = undefined;
    layer.parent.turns.give();
  }

  /** Sends one of the manager's statements about a savepoint. */
  async send(method: "savepoint" | "releaseSavepoint" | "rollbackToSavepoint", name: string): Promise<void> {
    this.check();
    await outcomeOf(() => this.#driver.manager[method]?.(this.client, name));
  }

  async #execute(sql: string): Promise<void> {
    this.check();
    await this.#driver.execute(this.client, sql);
  }

  /** Refuses all further work, and fails what is running or waiting. `cause` is why, if nobody asked for it. */
  end(cause?: Error): void {
    if (this.#ended) return;
    const ended = (this.#ended = sandboxEnded(cause));
    const layers: Layer[] = [];
    for (let layer: Layer | undefined = this.bottom; layer; layer = layer.inner) layers.push(layer);
    // SQLite's setting is the connection's, and would outlast the sandbox.
    if (this.#driver.dialect === "sqlite" && layers.some(({ readOnly }) => readOnly === "database"))
      void settle("sandbox", () => this.#driver.execute(this.client, "PRAGMA query_only = OFF"), undefined);
    for (const layer of layers) {
      layer.stage = "undoing";
      layer.onLost?.(ended);
      this.#passOn(layer);
    }
  }
}
