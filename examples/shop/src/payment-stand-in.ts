import { once } from "node:events";
import { Hono } from "hono";

/** How a charge is answered: at once, with a 429 that asks for a wait in seconds, or never. */
export type Mood = "prompt" | { retryAfter: number } | "hang";

function randomMood(): Mood {
  const draw = Math.random();
  if (draw < 0.2) return { retryAfter: 1 };
  return draw < 0.3 ? "hang" : "prompt";
}

/** Plays a payment API that has bad moments. It declines the card "declined", and takes any other. */
export function createPaymentStandIn(nextMood = randomMood) {
  const charges = new Map<string, number>();
  const refunded = new Set<string>();

  const app = new Hono()
    .post("/charges", async (c) => {
      const { signal } = c.req.raw;
      const key = c.req.header("Idempotency-Key");
      const { card, cents } = await c.req.json();
      if (!key) return c.body(null, 400);

      const mood = nextMood();
      if (typeof mood === "object") return c.body(null, 429, { "Retry-After": String(mood.retryAfter) });
      // A charge that arrives after its own refund must not be made.
      if (card === "declined" || refunded.has(key)) return c.body(null, 402);
      charges.set(key, cents);
      // The worst way to hang: the money is taken, and the caller never hears of it.
      if (mood === "hang" && !signal.aborted) await once(signal, "abort");
      return c.body(null, 201);
    })
    .post("/refunds", (c) => {
      const key = c.req.header("Idempotency-Key");
      if (!key) return c.body(null, 400);
      charges.delete(key);
      refunded.add(key);
      return c.body(null, 204);
    });

  return { app, charges };
}
