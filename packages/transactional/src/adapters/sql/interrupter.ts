import { Scope } from "@mon/core/async";

/** How long a statement may outlast its cancellation before the connection is dropped, and how often it is cancelled meanwhile. */
const patience = 5_000;
const interval = 100;

/** Cancels the statement that is running on a connection. It repeats that, as a cancellation can overtake its statement. */
export class Interrupter {
  /** The statement that has been sent and not yet answered. */
  running: Promise<unknown> | undefined;
  /** Settles once no cancellation is on its way. One that still is would hit the next statement instead. */
  pending: Promise<void> | undefined;

  /** Has `cancel` stop the running statement, if any, and calls `giveUp` if that fails or takes too long. */
  interrupt(cancel: () => Promise<void>, giveUp: (error: unknown) => void): void {
    if (!this.running) return;
    this.pending ??= this.#stop(this.running, cancel)
      .catch(giveUp)
      .finally(() => (this.pending = undefined));
  }

  async #stop(statement: Promise<unknown>, cancel: () => Promise<void>): Promise<void> {
    const scope = new Scope();
    const limit = setTimeout(() => scope.abort(new Error("A running query could not be cancelled")), patience);
    const answered = Promise.allSettled([statement]);
    let pause: ReturnType<typeof setTimeout> | undefined;
    try {
      while (this.running === statement) {
        await scope.race(cancel());
        await scope.race(Promise.race([answered, new Promise((next) => (pause = setTimeout(next, interval)))]));
      }
    } finally {
      clearTimeout(limit);
      clearTimeout(pause);
    }
  }
}

/** Makes a cancellation over a connection of its own, which `close` ends once `request` is done or the server stays silent. */
export function sideRequest(request: (done: (error?: Error | null) => void) => void, close: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const done = (error?: Error | null) => {
      clearTimeout(timer);
      close();
      if (error) reject(error);
      else resolve();
    };
    const timer = setTimeout(() => done(new Error("The server did not answer a request to cancel a query")), patience);
    request(done);
  });
}
