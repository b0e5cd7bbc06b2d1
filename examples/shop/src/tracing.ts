import { AsyncLocalStorage } from "node:async_hooks";
import { tracingChannel } from "node:diagnostics_channel";
import { Result } from "@mon/result";
import { type Context, context, ROOT_CONTEXT, type Span, SpanStatusCode, trace } from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { BasicTracerProvider, type SpanProcessor } from "@opentelemetry/sdk-trace-base";

const tracer = trace.getTracer("shop");
const store = new AsyncLocalStorage<Context>();

/** OpenTelemetry's context manager keeps its store private. This one uses ours, which a channel can be bound to. */
class SharedContextManager extends AsyncLocalStorageContextManager {
  override active() {
    return store.getStore() ?? ROOT_CONTEXT;
  }
  override with: AsyncLocalStorageContextManager["with"] = (active, work, self, ...args) =>
    store.run(active, () => work.call(self, ...args));
}

const isAttribute = (value: unknown) => typeof value === "string" || typeof value === "number" || typeof value === "boolean";

function traceChannel(name: string) {
  const channel = tracingChannel(name);
  const spans = new WeakMap<object, Span>();
  const ignore = () => {};

  // All that the transaction or the lock runs has this span as its parent.
  channel.start.bindStore(store, (message) => {
    const span = tracer.startSpan(name);
    spans.set(message, span);
    return trace.setSpan(context.active(), span);
  });
  channel.subscribe({
    asyncEnd(message) {
      const span = spans.get(message);
      // Beside its Result, the message has a transaction's options and attempts, or a lock's name and wait.
      for (const [key, value] of Object.entries(message)) if (isAttribute(value)) span?.setAttribute(key, value);
      if (Result.is(message.result) && !message.result.ok) span?.setStatus({ code: SpanStatusCode.ERROR });
      span?.end();
    },
    // A failure is a Result too, so it comes at `asyncEnd`.
    start: ignore,
    end: ignore,
    asyncStart: ignore,
    error: ignore,
  });
}

/** Starts the SDK, and makes a span of each transaction and each taking of a lock. */
export function startTracing(processor: SpanProcessor) {
  context.setGlobalContextManager(new SharedContextManager());
  trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [processor] }));
  traceChannel("mon:transaction");
  traceChannel("mon:lock");
}

export const inSpan = <T>(name: string, work: () => PromiseLike<T>) =>
  tracer.startActiveSpan(name, async (span) => {
    try {
      return await work();
    } finally {
      span.end();
    }
  });

/** Has Drizzle note each query, without its values, on the span that it runs in. */
export const queryLogger = { logQuery: (text: string) => trace.getActiveSpan()?.addEvent("query", { "db.query.text": text }) };
