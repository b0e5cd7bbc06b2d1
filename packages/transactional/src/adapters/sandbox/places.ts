import { closed, PropagationError } from "../../errors.js";
import type { Modes, Nested, Place } from "../ambient/place.js";
import type { Layer } from "./layer.js";
import type { Stack } from "./stack.js";

/** Gives the layer of the transaction that the caller runs in, if any. */
type Callers = () => Layer | undefined;

async function beginFor<Client>(stack: Stack<Client>, callers: Callers, from: Layer, modes: Modes, isPart: boolean) {
  const layer = await stack.open(from, { readOnly: modes.readOnly, isPart });
  // Those that began meanwhile are already waiting for their turn, and so each fails on its own.
  layer.shared = true;
  return new OrmTransaction(stack, callers, layer);
}

/** Takes the work in a sandbox that is in no transaction. */
export class Outside<Client> implements Place<Client> {
  readonly #stack: Stack<Client>;
  readonly #callers: Callers;

  constructor(stack: Stack<Client>, callers: Callers) {
    this.#stack = stack;
    this.#callers = callers;
  }

  get client(): Client {
    return this.#stack.client;
  }

  check(): void {
    this.#stack.check();
  }

  /** Transactions take turns here, which gives every isolation. */
  checkModes(): void {}

  /** Runs a query as a transaction of its own, so that its failure spoils nothing. */
  async query<T>(send: (client: Client) => T): Promise<Awaited<T>> {
    const stack = this.#stack;
    const layer = await stack.open(this.#callers() ?? stack.bottom, {});
    let value: Awaited<T>;
    try {
      value = await send(stack.view(layer));
    } catch (error) {
      await stack.undo(layer);
      throw error;
    }
    await stack.keep(layer);
    return value;
  }

  clientNow(): Client {
    this.check();
    if (!this.#stack.bottom.inner) return this.client;
    throw new PropagationError(
      "Someone else's transaction is open on this database, and a query would join it. Use a transaction",
    );
  }

  begin(modes: Modes): Promise<Nested<Client>> {
    return beginFor(this.#stack, this.#callers, this.#callers() ?? this.#stack.bottom, modes, false);
  }
}

/** An ORM's own transaction in a sandbox, outside any of mon's, or a savepoint of that. */
class OrmTransaction<Client> implements Nested<Client> {
  readonly client: Client;
  readonly #stack: Stack<Client>;
  readonly #callers: Callers;
  readonly #layer: Layer;

  constructor(stack: Stack<Client>, callers: Callers, layer: Layer) {
    this.client = stack.view(layer);
    this.#stack = stack;
    this.#callers = callers;
    this.#layer = layer;
  }

  check(): void {
    this.#stack.check();
    if (this.#layer.stage !== "open") throw closed();
  }

  checkModes(): void {}

  async restrict({ readOnly }: Modes): Promise<void> {
    if (readOnly) await this.query(() => this.#stack.makeReadOnly(this.#layer));
  }

  /** Waits for other work that is running in it, unless the caller is part of that work. */
  async query<T>(send: (client: Client) => T): Promise<Awaited<T>> {
    this.check();
    const holder = await this.#stack.takeTurn(this.#deepest());
    try {
      return await send(this.client);
    } finally {
      holder.turns.give();
    }
  }

  clientNow(): Client {
    return this.client;
  }

  async begin(modes: Modes): Promise<Nested<Client>> {
    this.check();
    return beginFor(this.#stack, this.#callers, this.#deepest(), modes, true);
  }

  async commit(): Promise<void> {
    this.check();
    await this.#stack.keep(this.#layer);
  }

  rollBack(): Promise<void> {
    return this.#stack.undo(this.#layer);
  }

  within<T>(work: () => T): T {
    return work();
  }

  #deepest(): Layer {
    const callers = this.#callers();
    return callers && callers.depth > this.#layer.depth ? callers : this.#layer;
  }
}
