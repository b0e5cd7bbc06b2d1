import type { AnyResult } from "@mon/core/async";
import { builtinModule } from "./builtin.js";

/** The part of a `TracingChannel` of `node:diagnostics_channel` that is used. */
interface TracingChannel {
  readonly hasSubscribers: boolean;
  /** Publishes `message` around the work, and sets its `result` before `asyncEnd`. */
  tracePromise(work: () => Promise<AnyResult>, message: object): Promise<AnyResult>;
}

type Diagnostics = { tracingChannel?(name: string): TracingChannel };

/** Makes a function that gives a tracing channel while anyone subscribes to it. */
export function subscribedChannel(name: string): () => TracingChannel | undefined {
  let channel: TracingChannel | null | undefined;
  return () => {
    if (channel === undefined) channel = builtinModule<Diagnostics>("node:diagnostics_channel")?.tracingChannel?.(name) ?? null;
    return channel?.hasSubscribers ? channel : undefined;
  };
}
