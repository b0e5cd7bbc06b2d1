import { type Control, readControl } from "../sql/control.js";
import type { Dialect } from "../sql/statements.js";
import type { Modes, Nested, Place } from "./place.js";

/** The borrower's transaction, or one of its savepoints. */
interface Opened<Client> {
  /** A savepoint has a name. */
  readonly name?: string;
  /** A savepoint outlasts a rollback to it, but is set again only if more is written. */
  nested: Nested<Client> | undefined;
}

/**
 * A transaction's connection, lent to an ORM that takes it for its own. The ORM's BEGIN, COMMIT, ROLLBACK and savepoints do not
 * reach the server: each opens or ends a savepoint of mon's, which knows whose writes a rollback would take.
 */
export class Loan<Client> {
  #place: Place<Client>;
  readonly #dialect: Dialect;
  /** From the outermost to the innermost. */
  readonly #opened: Opened<Client>[] = [];
  /** The borrower has asked for a transaction, so its COMMIT or ROLLBACK is meant for that one, even if it failed. */
  #hasAsked = false;
  /** What MySQL's SET TRANSACTION has asked of the next transaction. */
  #nextModes: Modes = {};
  /** Settles when the statements that later ones must wait for have. */
  #ahead: Promise<void> | undefined;

  constructor(place: Place<Client>, dialect: Dialect) {
    this.#place = place;
    this.#dialect = dialect;
  }

  /** The client for what is not a query. */
  get client(): Client {
    return this.#innermost().client;
  }

  /** Runs a statement through `send`. If it is about the borrower's transaction, `answer` makes up the driver's result instead. */
  query<T>(sql: unknown, send: (client: Client) => T, answer: (control: Control) => unknown): unknown {
    const control = typeof sql === "string" ? readControl(sql, this.#dialect) : undefined;
    if (!control) return this.send(send);
    return this.#inOrder(async () => ((await this.#obey(control)) ? answer(control) : this.#sendNext(send)));
  }

  /** Runs a query whose text is not looked at. */
  send<T>(send: (client: Client) => T): T | Promise<Awaited<T>> {
    const innermost = this.#opened.at(-1);
    if (this.#ahead || (innermost && !innermost.nested)) return this.#inOrder(() => this.#sendNext(send));
    return this.#innermost().query(send);
  }

  /** Runs a driver's callback transaction, as `nest` does. The loan ends with it. */
  async transaction<T>(modes: Modes, work: () => T): Promise<Awaited<T>> {
    await this.#begin(modes);
    const nested = (this.#place = this.#innermost() as Nested<Client>);
    let value: Awaited<T>;
    try {
      value = await nested.within(async () => work());
    } catch (error) {
      await this.rollBack();
      throw error;
    }
    await this.#inOrder(() => this.#keep(0));
    return value;
  }

  /** Undoes a transaction that the borrower has left open, which mon's COMMIT would wait for in vain. */
  rollBack(): Promise<void> | undefined {
    return this.#ahead || this.#opened.length > 0 ? this.#inOrder(() => this.#undo(0)) : undefined;
  }

  #innermost(): Place<Client> {
    return this.#opened.at(-1)?.nested ?? this.#opened.at(-2)?.nested ?? this.#place;
  }

  #inOrder<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#ahead ? this.#ahead.then(work) : work();
    const clear = () => {
      if (this.#ahead === ahead) this.#ahead = undefined;
    };
    const ahead = (this.#ahead = done.then(clear, clear));
    return done;
  }

  async #sendNext<T>(send: (client: Client) => T): Promise<Awaited<T>> {
    await this.#setAgain();
    return await this.#innermost().query(send);
  }

  async #setAgain(): Promise<void> {
    const innermost = this.#opened.at(-1);
    if (innermost) innermost.nested ??= await this.#innermost().begin({});
  }

  /** Carries out a statement, unless it is about mon's transaction itself, and so for the gate to judge. */
  async #obey(control: Control): Promise<boolean> {
    switch (control.kind) {
      case "begin":
        await this.#begin(control);
        return true;
      case "set":
        return this.#set(control);
      case "commit":
        if (this.#opened.length > 0) await this.#keep(0);
        else this.#place.check();
        return this.#hasAsked;
      case "rollback":
        await this.#undo(0);
        return this.#hasAsked;
      case "savepoint":
        return this.#savepoint(control.name);
      case "release":
        return this.#endSavepoint(control.name, (index) => this.#keep(index));
      case "rollback to":
        return this.#endSavepoint(control.name, (index) => this.#rollBackTo(index));
    }
  }

  async #begin({ isolation, readOnly }: Modes): Promise<void> {
    const modes = { isolation: isolation ?? this.#nextModes.isolation, readOnly: readOnly ?? this.#nextModes.readOnly };
    this.#hasAsked = true;
    this.#nextModes = {};
    // Inside a transaction, MySQL's BEGIN commits that one, and PostgreSQL's does nothing.
    if (this.#dialect === "mysql" && this.#opened.length > 0) await this.#keep(0);
    if (this.#opened.length === 0) this.#opened.push({ nested: await this.#place.begin(modes) });
  }

  /** SET TRANSACTION comes before BEGIN on MySQL, and after it on PostgreSQL. */
  async #set(modes: Modes): Promise<boolean> {
    const isOpen = this.#opened.length > 0;
    if (this.#dialect !== "mysql" && !isOpen) return false;
    this.#hasAsked = true;
    this.#place.check();
    this.#place.checkModes(modes);
    if (isOpen) await this.#innermost().restrict?.(modes);
    else this.#nextModes = { isolation: modes.isolation, readOnly: modes.readOnly ?? this.#nextModes.readOnly };
    return true;
  }

  async #savepoint(name: string): Promise<boolean> {
    if (this.#opened.length === 0) return false;
    // An ORM reuses a name after a rollback to it, and never refers to the older one again.
    const innermost = this.#opened.at(-1);
    if (innermost?.name === name && !innermost.nested) this.#opened.pop();
    await this.#setAgain();
    this.#opened.push({ name, nested: await this.#innermost().begin({}) });
    return true;
  }

  async #endSavepoint(name: string, end: (index: number) => Promise<void>): Promise<boolean> {
    const index = this.#opened.map((opened) => opened.name).lastIndexOf(name);
    if (index >= 0) await end(index);
    return index >= 0;
  }

  /** Ends what was opened from `index` on, and keeps its writes. After a failure none of them is kept. */
  async #keep(index: number): Promise<void> {
    const { name } = this.#opened[index] ?? {};
    try {
      while (this.#opened.length > index) await this.#opened.pop()?.nested?.commit();
    } catch (error) {
      await this.#undo(index);
      // A savepoint whose release failed is still there, for the ORM to roll back to.
      if (name !== undefined) this.#opened.push({ name, nested: undefined });
      throw error;
    }
  }

  async #rollBackTo(index: number): Promise<void> {
    const { name } = this.#opened[index] ?? {};
    await this.#undo(index);
    if (name !== undefined) this.#opened.push({ name, nested: undefined });
  }

  async #undo(index: number): Promise<void> {
    while (this.#opened.length > index) await this.#opened.pop()?.nested?.rollBack();
  }
}
