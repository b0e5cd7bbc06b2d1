import { refuse } from "@mon/core";
import { PropagationError } from "../../errors.js";
import { frameOf, surroundings } from "../../surroundings.js";
import type { BeginOptions, QueryGate, TransactionManager } from "../../transaction/manager.js";
import { attemptOf } from "../ambient/sandboxes.js";
import { confineHooks } from "./hooks.js";
import type { Layer } from "./layer.js";
import type { Stack } from "./stack.js";

type SavepointMethod = "savepoint" | "releaseSavepoint" | "rollbackToSavepoint";

/** Runs mon's transactions in a sandbox, each as a layer. To the rest of mon it is a manager like any other. */
export class Transactions<Client extends object> implements TransactionManager<Client> {
  readonly #stack: Stack<Client>;
  readonly #plain: TransactionManager<Client>;
  readonly #layers = new WeakMap<object, Layer>();

  constructor(stack: Stack<Client>, plain: TransactionManager<Client>) {
    this.#stack = stack;
    this.#plain = plain;
  }

  /** Gives the layer of the transaction that the caller runs in, if that is still open. Waiting for its end would never end. */
  callers(): Layer | undefined {
    const client = frameOf(this.#plain.identity ?? this.#plain, surroundings())?.level.attempt.root.client;
    const layer = client ? this.#layers.get(client) : undefined;
    return layer?.stage === "open" ? layer : undefined;
  }

  async begin(options: BeginOptions): Promise<Client> {
    const outer = this.callers();
    if (outer && this.#plain.exclusive)
      throw new PropagationError('propagation "new" needs a second connection, and this database has one. Use "savepoint"');
    const layer = await this.#stack.open(outer ?? this.#stack.bottom, { readOnly: options.readOnly, patience: options });
    layer.onLost = (error) => options.onLost(error);
    layer.attempt = attemptOf(options);
    const client = this.#view(layer, options.gate);
    this.#layers.set(client, layer);
    return client;
  }

  commit(client: Client): Promise<void> {
    return this.#stack.keep(this.#ending(client));
  }

  rollback(client: Client): Promise<void> {
    return this.#stack.undo(this.#ending(client));
  }

  savepoint(client: Client, name: string): Promise<void> {
    return this.#inTurn(client, "savepoint", name);
  }

  releaseSavepoint(client: Client, name: string): Promise<void> {
    return this.#inTurn(client, "releaseSavepoint", name);
  }

  rollbackToSavepoint(client: Client, name: string): Promise<void> {
    return this.#inTurn(client, "rollbackToSavepoint", name);
  }

  withGate(client: Client, gate: QueryGate): Client {
    return this.#view(this.#layerOf(client), gate);
  }

  runSteps<T>(_: Client, steps: () => T): T {
    return this.#plain.runSteps ? this.#plain.runSteps(this.#stack.client, steps) : steps();
  }

  interrupt(): unknown {
    return this.#plain.interrupt?.(this.#stack.client);
  }

  /** The connection is the whole sandbox's, so it stays. The layer keeps its turn until the answer comes. */
  dropConnection(): void {}

  #layerOf(client: Client): Layer {
    return this.#layers.get(client) ?? refuse("a client that this manager's begin gave", client);
  }

  #ending(client: Client): Layer {
    const layer = this.#layerOf(client);
    if (layer.attempt) confineHooks(layer.attempt);
    layer.attempt = undefined;
    return layer;
  }

  #view(layer: Layer, gate: QueryGate): Client {
    return this.#stack.view({ admit: (mayWrite, sql) => layer.admitThrough(gate, mayWrite, sql) });
  }

  // Savepoints end in the reverse order of their starts, so these wait for a "new" transaction that is open in the layer.
  async #inTurn(client: Client, method: SavepointMethod, name: string): Promise<void> {
    const layer = this.#layerOf(client);
    const turn = layer.turns.take();
    if (turn) await turn;
    try {
      // Each transaction numbers its savepoints from one, and MySQL forgets the older of two with one name.
      await this.#stack.send(method, `${layer.name}_${name}`);
      layer.savepoints += method === "savepoint" ? 1 : -1;
    } finally {
      layer.turns.give();
    }
  }
}
