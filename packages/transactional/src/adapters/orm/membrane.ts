import { isPlain, isThenable } from "@mon/core";
import type { Checkpoint } from "./checkpoint.js";
import { buildsLazily, hasStarted, isAsync, isCallback, isFixed, mayQuery, runsOnce } from "./kinds.js";
import { nest, type Work } from "./nesting.js";
import { refusal } from "./refusal.js";
import { textOf } from "./text.js";

/**
 * What an object is part of: the builders of an ORM that is known to send nothing until they are run, the interface of any other,
 * or the driver underneath, whose methods must answer in their own way and so cannot be queued.
 */
type Region = "lazy" | "unknown" | "driver";

/** How an object was reached: by which name, and what that says of the SQL that it stands for. */
interface Path {
  readonly region: Region;
  readonly name?: string;
  readonly sql?: string | undefined;
  readonly isNamespace?: boolean;
}

/** One call on a view, with no views among its receiver and its arguments. */
interface Call extends Path {
  readonly name: string;
  readonly method: object;
  readonly self: unknown;
  readonly args: unknown[];
}

const targets = /* @__PURE__ */ new WeakMap<object, object>();
const targetOf = (value: unknown) => targets.get(value as object) ?? value;
const unwrap = (value: unknown) =>
  Array.isArray(value) && value.some((item) => targetOf(item) !== item) ? value.map(targetOf) : targetOf(value);
const invoke = ({ method, self, args }: Call, given = args): unknown => Reflect.apply(method as () => unknown, self, given);

// Schema builders and Drizzle's relational queries hang off the first two. Knex's `transacting` takes the last.
const namespaces = /^(?:schema|query|client)$/;
const lazyInternals = /^(?:session|introspection)$/;
const drivers = /^(?:connection|session|databaseConnection)$/;
const promiseMethods = /^(?:then|catch|finally)$/;
const takingSql = /^(?:raw|runner|unsafe|query|execute|executeQuery|\$(?:query|execute)Raw(?:Unsafe)?)$/;
const nesting = /^(?:\$?transaction|transactional|savepoint)$/;
/** These reach the database with no promise to show for it, or through queries of their own. */
const startingAtOnce = /^(?:transaction|savepoint|commit|rollback|batchInsert|explain|asCallback|stream|pipe|iterator)$/;
const serial = /^(?:query|execute|insert|update|upsert|delete|increment|decrement|next|(?:native|find|count|get|exists)\w*)$/;
/** These send nothing, or only let go of what is open, so they work after the end. */
const harmless =
  /^(?:toString|toJSON|valueOf|hasOwnProperty|toSQL|toQuery|compile|getSql|getQuery|getParameters|return|destroy|off|removeListener)$/;
/** What TypeORM and MikroORM give from these is an entity, which is the user's own and outlives the transaction. */
const makingEntity = /^(?:create|merge|assign|map|getReference)$/;

/** Hands out views whose calls pass one checkpoint. Whatever is not known to be harmless counts as able to query. */
class Membrane {
  readonly #root: object;
  readonly #checkpoint: Checkpoint;
  readonly #members = new WeakMap<object, object>();
  readonly #answers = new WeakMap<object, Promise<unknown>>();

  constructor(root: object, checkpoint: Checkpoint) {
    this.#root = root;
    this.#checkpoint = checkpoint;
  }

  wrap(target: object, path: Path): object {
    // A proxy could replace no member of a frozen object.
    const open = isPlain(target) && Object.isFrozen(target) ? { ...target } : target;
    const view = new Proxy(open, {
      apply: (_, self: unknown, given: unknown[]) => {
        const call = { ...path, name: path.name ?? "", method: target, self: targetOf(self), args: given.map(unwrap) };
        return this.#call({ ...call, sql: call.sql ?? sqlOf(call) });
      },
      get: (_, key) => this.#member(open, key, path),
      set: (_, key, value) => Reflect.set(target, key, value),
    });
    targets.set(view, target);
    return view;
  }

  #member(target: object, key: PropertyKey, { region, sql, isNamespace }: Path): unknown {
    const member: unknown = Reflect.get(target, key);
    if (key === "constructor" || key === "prototype" || Object(member) !== member || isFixed(target, key)) return member;
    const name = typeof key === "string" ? key : "[symbol]";
    if (typeof member === "function") {
      // `call`, `apply` and `bind` get the view as their function, so that the call itself is seen.
      const isReflection = typeof target === "function" && member === Reflect.get(Function.prototype, key);
      return isReflection ? member : this.wrap(member, { region, name, sql });
    }
    // Only an object is left.
    const object = member as object;
    if (region !== "lazy") return this.#nested(object, drivers.test(name) ? "driver" : region);
    if (isNamespace) return this.wrap(object, { region });
    // Kysely's `withSchema` and `withPlugin` make another root.
    if (target.constructor !== this.#root.constructor) return member;
    if (lazyInternals.test(name)) return this.#nested(object, "driver");
    // Drizzle keeps its session a second time, beside the schema.
    if (name === "_" && "session" in object)
      return { ...object, session: this.#nested(Object(object.session) as object, "driver") };
    if (!namespaces.test(name)) return member;
    return this.wrap(object, { region, isNamespace: isPlain(member), sql: name === "schema" ? "ALTER" : undefined });
  }

  /** Gives the same view each time that an object is reached through a property. */
  #nested(member: object, region: Region): object {
    const view = this.#members.get(member) ?? (mayQuery(member) ? this.wrap(member, { region }) : member);
    this.#members.set(member, view);
    return view;
  }

  #call(call: Call): unknown {
    const { name, region, sql, self, args } = call;
    if (harmless.test(name)) return invoke(call);
    if (promiseMethods.test(name)) {
      const answer = this.#await(self as object, sql);
      return Reflect.apply(Reflect.get(answer, name) as () => unknown, answer, args);
    }
    const executes = name.startsWith("execute") || name === "run";
    // `execute` of postgres.js gives the query itself, to be cancelled or awaited.
    if (executes && region !== "driver" && !(self instanceof Promise)) return this.#checkpoint.query(sql, () => invoke(call));

    const reason = this.#checkpoint.refusal();
    if (reason) return this.#refuse(call, reason);
    if (nesting.test(name) && args.some(isCallback)) return this.#nest(call);
    if ((executes || name === "query") && isCallback(args.at(-1))) return this.#withCallback(call);
    return this.#start(call);
  }

  #await(query: object, sql: string | undefined): Promise<unknown> {
    const answer = this.#answers.get(query) ?? this.#checkpoint.query(sql, () => query);
    if (runsOnce(query)) this.#answers.set(query, answer);
    return answer;
  }

  /** Makes a call that may or may not be a query, which only what it gives can tell. */
  #start(call: Call): unknown {
    const { name, region, sql, self } = call;
    const returned = invoke(call);
    const started = { sql, serial: region === "lazy" || serial.test(name) };
    if (hasStarted(returned)) {
      const answer = this.#checkpoint.follow(returned, started);
      if (returned instanceof Promise && returned.constructor === Promise && Object.keys(returned).length === 0) return answer;
      // A library's promise has members that its users count on.
      answer.catch(() => {});
      return returned;
    }
    if (self instanceof Promise && (name === "execute" || name === "forEach")) {
      const answer = this.#checkpoint.follow(self, started);
      answer.catch(() => {});
      this.#answers.set(self, answer);
    }
    if (!mayQuery(returned) || isUsersOwn(returned, call)) return returned;
    return this.wrap(returned, { region: startingAtOnce.test(name) ? "unknown" : region, sql });
  }

  /** Follows a query of a driver's that answers through its last argument, as those under Sequelize do. */
  #withCallback(call: Call): unknown {
    const callback = call.args.at(-1) as (...answer: unknown[]) => void;
    let settle!: (error: unknown) => void;
    const pending = new Promise<void>((resolve, reject) => (settle = (error) => (error ? reject(error) : resolve())));
    let followed: Promise<unknown> = Promise.resolve();
    function heard(this: unknown, ...answer: unknown[]): void {
      settle(answer[0]);
      void followed.then(() => callback.apply(this, answer));
    }
    const returned = invoke(call, [...call.args.slice(0, -1), heard]);
    followed = Promise.allSettled([this.#checkpoint.follow(pending, { sql: call.sql, serial: true })]);
    return returned;
  }

  #nest(call: Call): Promise<unknown> {
    const index = call.args.findIndex(isCallback);
    const work: Work = (client) => (call.args[index] as Work)(membrane(client as object, this.#checkpoint));
    const start = (guarded: Work) => invoke(call, Object.assign([...call.args], { [index]: guarded }));
    return nest(work, start, this.#checkpoint);
  }

  /** Answers a call that comes after the end, and makes it only if it surely stays off a connection that is no longer its own. */
  #refuse(call: Call, reason: Error): unknown {
    const { name, region, method, self, args } = call;
    // Sequelize rolls back by itself after MySQL's deadlock, and would otherwise never return the connection.
    if (name === "rollback" && region !== "lazy" && self === this.#root && this.#checkpoint.hasConnection()) return invoke(call);
    if (nesting.test(name) && args.some(isCallback)) return Promise.reject(reason);
    if (startingAtOnce.test(name) || (region !== "lazy" && isCallback(args.at(-1)))) throw reason;
    if (region === "lazy" && !isAsync(method) && name !== "$call") return this.#start(call);
    // A loop whose `next` fails does not close its iterator, and an open cursor would keep the connection.
    if (name === "next") void (async () => (self as AsyncIterator<unknown>).return?.())().catch(() => {});
    return refusal(reason);
  }
}

/** Tells a result that is left as it is, though it has methods: a class, a stream that has started, or an entity. */
function isUsersOwn(returned: object, { name, region }: Call): boolean {
  if (typeof returned === "function") return !isCallback(returned);
  if (startingAtOnce.test(name)) return "pipe" in returned;
  return makingEntity.test(name) && region !== "lazy" && !isThenable(returned) && !("execute" in returned);
}

function sqlOf({ name, args }: Pick<Call, "name" | "args">): string | undefined {
  if (name === "truncate") return "TRUNCATE";
  // A string that is given to the client itself is the name of a table or a column.
  return takingSql.test(name) || (name === "" && Array.isArray(args[0])) ? textOf(args[0]) : undefined;
}

/** Gives a view of an ORM's transaction, and of everything that comes from it, whose queries pass the checkpoint. */
export function membrane<T extends object>(root: T, checkpoint: Checkpoint): T {
  // A proxy has the type of its target.
  return new Membrane(root, checkpoint).wrap(root, { region: buildsLazily(root) ? "lazy" : "unknown" }) as T;
}
