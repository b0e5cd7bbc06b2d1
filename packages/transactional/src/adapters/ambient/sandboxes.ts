import type { AnyLevel, Surroundings } from "../../protocol.js";
import { frameOf, surroundings } from "../../surroundings.js";
import type { BeginOptions, TransactionManager } from "../../transaction/manager.js";
import type { Dialect } from "../sql/statements.js";
import type { Place } from "./place.js";

/** What a sandbox needs of a driver, beside its manager. */
export interface SandboxDriver<Client> {
  readonly dialect: Dialect;
  /** Runs one of mon's statements, which has no parameters. */
  execute(client: Client, sql: string): unknown;
}

/** The key under which a manager with an ambient client keeps what a sandbox needs. */
export const sandboxKey = /* @__PURE__ */ Symbol.for("mon.transactional.sandbox");

/** What is kept under `sandboxKey`. */
export interface Sandboxable<Client> extends SandboxDriver<Client> {
  /** The manager as it is with no sandbox. */
  readonly manager: TransactionManager<Client>;
}

/** What the managers over a pool see of its sandbox. */
export interface OpenSandbox<Client> {
  /** Where work outside a transaction goes. */
  readonly place: Place<Client>;
  /** Begins and ends transactions in it. */
  readonly manager: TransactionManager<Client>;
}

/** The surroundings of a hook whose transaction ran in a sandbox. */
export interface HookSurroundings extends Surroundings {
  /** Has that sandbox, by the identity of the managers, for as long as the hook runs. */
  readonly sandboxes?: ReadonlyMap<object, OpenSandbox<unknown>>;
}

interface Sandboxes {
  /** By the identity of the managers. */
  readonly open: WeakMap<object, OpenSandbox<unknown>>;
  /** By each execution that has begun a transaction in one. */
  readonly used: WeakMap<object, OpenSandbox<unknown>>;
}

const registryKey = /* @__PURE__ */ Symbol.for("mon.transactional.sandboxes");
// Only `sandboxes` writes this key.
const runtime = globalThis as { [registryKey]?: Sandboxes };

/** Gives the sandboxes of all copies of this package. */
export const sandboxes = (): Sandboxes => (runtime[registryKey] ??= { open: new WeakMap(), used: new WeakMap() });

/** Gives the sandbox that is open on a pool. A hook stays with that of its transaction, so that it does not commit for real. */
export function sandboxOn<Client>(identity: object): OpenSandbox<Client> | undefined {
  const registry = runtime[registryKey];
  if (!registry) return undefined;
  const around: HookSurroundings = surroundings();
  // Managers with one identity have one kind of client.
  return (around.sandboxes?.get(identity) ?? registry.open.get(identity)) as OpenSandbox<Client> | undefined;
}

/** Gives the attempt that `begin` is called for. The gate that mon gives is the transaction's outermost level. */
export const attemptOf = ({ gate }: BeginOptions) => (gate as Partial<AnyLevel> | undefined)?.attempt;

/**
 * Gives the sandbox that a transaction is to begin in. A further attempt, and a transaction started from a step, stay with the
 * sandbox of the first even after its rollback, so that they are refused and do not commit for real.
 */
export function sandboxFor<Client>(identity: object, options: BeginOptions): OpenSandbox<Client> | undefined {
  const registry = runtime[registryKey];
  if (!registry) return undefined;
  const job = attemptOf(options)?.job;
  const outerJob = frameOf(identity, surroundings())?.level.attempt.job;
  const found = (job && registry.used.get(job)) ?? (outerJob && registry.used.get(outerJob)) ?? sandboxOn(identity);
  if (job && found) registry.used.set(job, found);
  return found as OpenSandbox<Client> | undefined;
}
