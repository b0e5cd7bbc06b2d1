import { checkFunction, type Erased, refuse } from "@mon/core";
import { display } from "./display.js";

type OutcomeOf<C> = C extends { execute(): infer T } ? T : never;

/** A recursive computation, described step by step so that it runs in a loop and not on the call stack. */
export interface TailCall<out T> {
  /** Runs every step and returns the outcome. Each call runs them all again, and a throw reaches the caller. */
  execute(): T;
  /** Transforms the outcome, once there is one. */
  map<C, U>(this: C, f: (value: OutcomeOf<C>) => U): TailCall<U>;
  /** Continues from the outcome with the TailCall that `f` returns. */
  flatMap<C, U>(this: C, f: (value: OutcomeOf<C>) => TailCall<U>): TailCall<U>;
  /** Continues from the outcome with whichever TailCall `f` returns. */
  flatMap<C, N extends TailCall<unknown>>(this: C, f: (value: OutcomeOf<C>) => N): TailCall<OutcomeOf<N>>;
}

// Every copy of this package runs the instructions of every other, which keeps a recursion that crosses copies off the
// stack, so these shapes must stay the same in every release.
type Instruction = { kind: "complete"; value: unknown } | { kind: "next"; f: () => unknown } | Continuation;
type Continuation = { kind: "map" | "flatMap"; f: (value: unknown) => unknown; source: Instruction };

const brand = /* @__PURE__ */ Symbol.for("mon.tailCall");

function instructionOf(call: unknown, callback: string): Instruction {
  // Reading the brand is safe on every value but an absent one.
  return (call as { [brand]?: Instruction } | undefined)?.[brand] ?? refuse("a TailCall", call, `TailCall.${callback}`);
}

function execute(instruction: Instruction): unknown {
  const waiting: Continuation[] = [];
  for (;;) {
    if (instruction.kind === "next") {
      const { f } = instruction;
      instruction = instructionOf(f(), "next");
    } else if (instruction.kind === "complete") {
      const continuation = waiting.pop();
      if (!continuation) return instruction.value;
      const { kind, f } = continuation;
      const value = f(instruction.value);
      instruction = kind === "map" ? { kind: "complete", value } : instructionOf(value, kind);
    } else {
      waiting.push(instruction);
      instruction = instruction.source;
    }
  }
}

// A bundler keeps a class with computed keys unless it is made inside a pure call.
const TailCallValue = /* @__PURE__ */ (() =>
  class TailCallValue implements Erased<TailCall<unknown>> {
    declare readonly [brand]: Instruction;

    constructor(instruction: Instruction) {
      this[brand] = instruction;
    }
    execute() {
      return execute(this[brand]);
    }
    map(f: Continuation["f"]) {
      return new TailCallValue({ kind: "map", f: checkFunction("TailCall.map", f), source: this[brand] });
    }
    flatMap(f: Continuation["f"]) {
      return new TailCallValue({ kind: "flatMap", f: checkFunction("TailCall.flatMap", f), source: this[brand] });
    }
    [Symbol.for("nodejs.util.inspect.custom")]() {
      const instruction = this[brand];
      return display("TailCall", "value" in instruction, "value" in instruction && instruction.value);
    }
  })();

// The class is written without types, and the type tests hold it to the interface.
const tailCall = <T>(instruction: Instruction) => new TailCallValue(instruction) as unknown as TailCall<T>;

/**
 * Makes recursion of any depth safe: return `next` in place of a recursive call, and `complete` in place of a value.
 *
 * @example
 * const sum = (n: number, total = 0): TailCall<number> =>
 *   n === 0 ? TailCall.complete(total) : TailCall.next(() => sum(n - 1, total + n));
 * sum(1_000_000).execute(); // 500000500000
 */
export const TailCall: {
  /** Ends a recursion with a value. */
  complete<T>(this: void, value: T): TailCall<T>;
  /** Continues with the TailCall that `f` returns. Only `execute` calls `f`. */
  next<T>(this: void, f: () => TailCall<T>): TailCall<T>;
  /** Continues with whichever TailCall `f` returns. Only `execute` calls `f`. */
  next<N extends TailCall<unknown>>(this: void, f: () => N): TailCall<OutcomeOf<N>>;
} = {
  complete: (value) => tailCall({ kind: "complete", value }),
  next: <T>(f: () => unknown) => tailCall<T>({ kind: "next", f: checkFunction("TailCall.next", f) }),
};
