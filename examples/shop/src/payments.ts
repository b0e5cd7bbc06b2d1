import { AsyncResult, Result, TaggedError } from "@mon/result";
import { Locker, Semaphore } from "@mon/transactional";
import { AsyncTry } from "@mon/try";
import { inSpan } from "./tracing.js";

export class PaymentDeclined extends TaggedError("PaymentDeclined") {
  readonly retryable = false;
}
export class PaymentUnavailable extends TaggedError("PaymentUnavailable")<{ retryAfter?: number }> {}

const send = AsyncResult.fn(async function* (url: string, request: RequestInit) {
  const response = yield* AsyncResult.fromPromise(fetch(url, request), (cause) => new PaymentUnavailable({ cause }));
  await response.body?.cancel();
  if (response.ok) return Result.ok();
  if (response.status === 402) return Result.error(new PaymentDeclined());
  // A header that is missing, or is a date, gives NaN, for which `retry` keeps its own backoff.
  const retryAfter = Number.parseInt(response.headers.get("Retry-After") ?? "") * 1_000;
  return Result.error(new PaymentUnavailable({ message: `HTTP ${response.status}`, retryAfter }));
});

/** A client of the payment API at `url`. `timeout` limits each attempt, in milliseconds. */
export function createPayments(url: string, timeout = 2_000) {
  const slots = new Semaphore(20);

  // Every attempt sends the same key, so the API acts once however many of them arrive.
  const post = (path: string, key: string, body: object) => {
    const headers = { "Content-Type": "application/json", "Idempotency-Key": key };
    const request = { method: "POST", headers, body: JSON.stringify(body) };
    const attempt = Locker.of(({ signal }) => inSpan(`POST ${path}`, () => send(url + path, { ...request, signal })));
    return AsyncTry.from(() => attempt.withLock(slots))
      .timeout(timeout)
      .retry({
        attempts: 3,
        maxDelay: 5_000,
        delayFor: (error) => (error instanceof PaymentUnavailable ? error.retryAfter : undefined),
      });
  };

  return {
    charge: (orderId: string, card: string, cents: number) => post("/charges", orderId, { card, cents }),
    refund: (orderId: string) => post("/refunds", orderId, {}),
  };
}

export type Payments = ReturnType<typeof createPayments>;
