// The language of the generated programs, and how they are printed.
import type { Propagation } from "@mon/transactional";

export type CopyName = "esm" | "cjs";
export type LockName = "mutex" | "keyed" | "leased";

/**
 * How an Executable is reached: given to `flatMap` or `yield*`; executed in a step and awaited, with the step's signal or with no
 * options at all; or executed there and not awaited, with the signal or without.
 */
export type Link = "nested" | "awaited" | "bare" | "detached" | "detached with signal";

export interface RetryPlan {
  readonly attempts: number;
  /** Has `when` accept every error. */
  readonly always: boolean;
  /** What `delayFor` gives, if there is one. */
  readonly delayFor: number | undefined;
}

/** The `maxDelay` of every retry. */
export const maxDelay = 50;

interface Parent {
  readonly body: readonly Node[];
}

interface WithCleanUp extends Parent {
  readonly cleanUp: readonly Node[];
}

interface Executed extends Parent {
  readonly link: Link;
  readonly copy: CopyName;
}

interface Nodes {
  step: { readonly ms: number; readonly heedsSignal: boolean };
  fail: { readonly by: "throw" | "result" | "fromPromise"; readonly once: boolean };
  query: {
    readonly writes: boolean;
    readonly client: "tx" | "currentTransaction";
    readonly manner: "awaited" | "caught" | "not awaited";
    readonly slow: boolean;
    readonly conflictsOnce: boolean;
  };
  hook: { readonly on: "afterCommit" | "afterRollback" };
  recover: Parent;
  mapError: Parent;
  /** With `pause`, the body first awaits a promise, at which an abort abandons it. */
  gen: WithCleanUp & { readonly pause: number };
  transaction: Executed & {
    readonly form: "withManager" | "run" | "run a generator" | "decorator";
    readonly propagation: Propagation;
    readonly timeout: number | undefined;
    readonly retry: RetryPlan | undefined;
  };
  locker: Executed & { readonly form: "withLock" | "run"; readonly lock: LockName; readonly wait: number | undefined };
  asyncTry: Executed;
  retry: Parent & RetryPlan & { readonly copy: CopyName };
  timeout: Parent & { readonly copy: CopyName; readonly ms: number };
  finally: WithCleanUp & { readonly copy: CopyName };
  using: WithCleanUp & { readonly copy: CopyName };
  /** The nodes of its body run side by side. */
  group: Parent & {
    readonly copy: CopyName;
    readonly by: "all" | "allSettled" | "any" | "each" | "stream" | "stream and break";
    readonly concurrency: number;
  };
}

export type Op = keyof Nodes;
export type Node<O extends Op = Op> = { [Name in O]: { readonly op: Name } & Nodes[Name] }[O];

export interface Program {
  /** A manager with every optional member, one with savepoints only, or one with a single connection. */
  readonly manager: "full" | "plain" | "exclusive";
  /** How many milliseconds a statement takes. With 0, only the order of promises decides. */
  readonly latency: number;
  readonly traced: boolean;
  readonly body: readonly Node[];
}

function settingsOf(fields: object): string {
  const shown = Object.entries(fields).filter(([key, value]) => {
    return !["op", "body", "cleanUp"].includes(key) && value !== undefined && value !== false;
  });
  const show = (value: unknown) => (typeof value === "object" && value ? `{ ${settingsOf(value)} }` : String(value));
  return shown.map(([key, value]) => (value === true ? key : `${key}: ${show(value)}`)).join(", ");
}

/** Numbers the nodes of a program in the order in which they are printed. */
export function numbered(nodes: readonly Node[], numbers = new Map<Node, number>()): Map<Node, number> {
  for (const node of nodes) {
    numbers.set(node, numbers.size + 1);
    if ("body" in node) numbered(node.body, numbers);
    if ("cleanUp" in node) numbered(node.cleanUp, numbers);
  }
  return numbers;
}

/** Gives a program as an outline, with a line for each node. */
export function print(program: Program): string {
  const numbers = numbered(program.body);
  const linesOf = (nodes: readonly Node[], indent: string): string[] =>
    nodes.flatMap((node) => [
      `${indent}#${numbers.get(node)} ${node.op}(${settingsOf(node)})`,
      ...("body" in node ? linesOf(node.body, `${indent}  `) : []),
      ...("cleanUp" in node && node.cleanUp.length ? [`${indent}  clean-up:`, ...linesOf(node.cleanUp, `${indent}    `)] : []),
    ]);
  return [`program(${settingsOf(program)})`, ...linesOf(program.body, "  ")].join("\n");
}
