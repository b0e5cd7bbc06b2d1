// The model of tracing: one span for each `execute`, around its steps, which ends with its Result.
import { AsyncLocalStorage } from "node:async_hooks";
import { channel } from "node:diagnostics_channel";
import type { AnyResult } from "../copies.js";
import type { Stage } from "../stage.js";

type Subject = "transaction" | "lock";
type Message = Record<string, unknown> & { result?: AnyResult };

const storage = new AsyncLocalStorage<unknown>();
const channelsOf = (event: string) => ["transaction", "lock"].map((subject) => channel(`tracing:mon:${subject}:${event}`));
const [starts, ends] = [channelsOf("start"), channelsOf("asyncEnd")];

const contentOf = (result: AnyResult | undefined) => (result?.ok ? result.value : result?.error);

export class Spans {
  #started = 0;
  #expected = 0;
  #onStart: ((message: Message, channelName: unknown) => void) | undefined;
  readonly #ended: unknown[] = [];

  constructor(private readonly world: Stage) {}

  /** Subscribes, if the program is traced, until the function that it gives is called. */
  subscribe(): () => void {
    if (!this.world.program.traced) return () => {};
    const onStart = (message: unknown, name: unknown) => {
      const listener = this.#onStart;
      this.#onStart = undefined;
      this.#started++;
      // mon publishes only objects.
      listener?.(message as Message, name);
    };
    const onEnd = (message: unknown) => this.#ended.push(message);
    starts[0]?.bindStore(storage);
    for (const start of starts) start.subscribe(onStart);
    for (const end of ends) end.subscribe(onEnd);
    this.world.atEnd(() => {
      this.world.expect("spans", this.#started === this.#expected, `${this.#expected} executions had ${this.#started} spans`);
    });
    return () => {
      starts[0]?.unbindStore(storage);
      for (const start of starts) start.unsubscribe(onStart);
      for (const end of ends) end.unsubscribe(onEnd);
    };
  }

  /** Checks that a step runs inside the span of its transaction. */
  checkInside(name: string, span: unknown): void {
    if (this.world.program.traced) this.world.expect("spans", storage.getStore() === span, `${name} ran outside its span`);
  }

  /** Calls `execute`, and checks its span. `expected` gives the members that the model knows when the Result is out. */
  trace(
    subject: Subject,
    name: string,
    execute: () => Promise<AnyResult>,
    expected: () => Record<string, unknown>,
    onSpan?: (span: unknown) => void,
  ): Promise<AnyResult> {
    const { world } = this;
    if (!world.program.traced) return execute();
    let span: Message | undefined;
    this.#expected++;
    this.#onStart = (message, channelName) => {
      if (channelName === `tracing:mon:${subject}:start`) span = message;
      onSpan?.(message);
    };
    const running = execute();
    void running.then((result) => {
      const ends = this.#ended.filter((message) => message === span).length;
      const hasResult = span?.result?.ok === result.ok && contentOf(span.result) === contentOf(result);
      world.expect("spans", ends === 1 && hasResult, `the span of ${name} did not end once, with its Result`);
      for (const [key, value] of Object.entries(expected())) {
        world.expect(
          "spans",
          value === undefined || span?.[key] === value,
          `the span of ${name} has ${key}: ${String(span?.[key])}`,
        );
      }
    });
    return running;
  }
}
