import { PropagationError } from "../../errors.js";
import { enter, type Frame, frameOf, surroundings } from "../../surroundings.js";
import type { TransactionManager } from "../../transaction/manager.js";
import { type Isolation, isStronger } from "../../transaction/options.js";
import { type ParkedSavepoint, parkSavepoint } from "../../transaction/parked.js";

/** What an ORM asks of a transaction of its own. */
export interface Modes {
  readonly isolation?: Isolation | undefined;
  readonly readOnly?: boolean | undefined;
}

/** Where work on an ambient client goes when it does not go to the pool: into a transaction, or a sandbox. */
export interface Place<Client> {
  /** The connection's client, for what is not a query. */
  readonly client: Client;
  /** Throws a `TransactionClosedError` if it takes no more work. */
  check(): void;
  /** Throws a `PropagationError` if a transaction begun here cannot have these modes. */
  checkModes(modes: Modes): void;
  /** Has `send` make one query, at once or in its turn. A thenable that it gives is awaited. */
  query<T>(send: (client: Client) => T): T | Promise<Awaited<T>>;
  /** Gives the client for a query that cannot wait for a turn, or throws. */
  clientNow(): Client;
  /** Applies modes that were asked for after its begin. Only a sandbox has any to apply, as a savepoint takes none. */
  restrict?(modes: Modes): Promise<void>;
  /** Begins an ORM's own transaction here. */
  begin(modes: Modes): Promise<Nested<Client>>;
}

/** An ORM's own transaction, which is a savepoint. It is open until `commit` or `rollBack` is called. */
export interface Nested<Client> extends Place<Client> {
  /** Keeps its writes. If it has failed instead, it is rolled back and this rejects. */
  commit(): Promise<void>;
  /** Undoes its writes. It never rejects: a failure is told by the transaction around it. */
  rollBack(): Promise<void>;
  /** Runs `work` in its async context. */
  within<T>(work: () => T): T;
}

/** A running transaction, or one that has ended and so refuses work. */
export class InTransaction<Client> implements Place<Client> {
  readonly #manager: TransactionManager<Client>;
  readonly #frame: Frame;

  constructor(manager: TransactionManager<Client>, frame: Frame) {
    this.#manager = manager;
    this.#frame = frame;
  }

  get client(): Client {
    // Managers with one identity have one kind of client.
    return this.#frame.tx.client as Client;
  }

  check(): void {
    this.#frame.level.check();
  }

  checkModes({ isolation }: Modes): void {
    const running = this.#frame.level.attempt.job.settings.isolation ?? "read committed";
    if (!isolation || !isStronger(isolation, running)) return;
    throw new PropagationError(
      `An ORM's transaction asks for ${isolation}, but the running one is ${running}. Set it on the outermost`,
    );
  }

  query<T>(send: (client: Client) => T): T {
    return send(this.client);
  }

  clientNow(): Client {
    return this.client;
  }

  async begin(modes: Modes): Promise<Nested<Client>> {
    this.check();
    this.checkModes(modes);
    // As with a query, a savepoint's step may be using a connection that was lent outside it.
    const own = this.#frame;
    const callers = frameOf(own.identity, surroundings());
    const deeper = callers?.level.attempt === own.level.attempt && callers.level.depth > own.level.depth;
    return new InSavepoint(this.#manager, await parkSavepoint(this.#manager, deeper ? callers : own));
  }
}

class InSavepoint<Client> extends InTransaction<Client> implements Nested<Client> {
  readonly #parked: ParkedSavepoint;

  constructor(manager: TransactionManager<Client>, parked: ParkedSavepoint) {
    super(manager, parked.frame);
    this.#parked = parked;
  }

  commit(): Promise<void> {
    return this.#parked.release();
  }

  rollBack(): Promise<void> {
    return this.#parked.rollBack();
  }

  within<T>(work: () => T): T {
    const around = surroundings();
    return enter({ ...around, frame: { ...this.#parked.frame, outer: around.frame } }, undefined, work);
  }
}

/** Runs a driver's callback transaction in `place`. It is kept if `work` resolves, and undone if it rejects. */
export async function nest<Client, T>(
  place: Place<Client>,
  modes: Modes,
  work: (nested: Nested<Client>) => T,
): Promise<Awaited<T>> {
  const nested = await place.begin(modes);
  let value: Awaited<T>;
  try {
    // A lazy query that `work` returns starts when it is awaited, which must be inside too.
    value = await nested.within(async () => work(nested));
  } catch (error) {
    await nested.rollBack();
    throw error;
  }
  await nested.commit();
  return value;
}
