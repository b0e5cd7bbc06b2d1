import { AsyncResult, matchError, Result, TaggedError } from "@mon/result";
import { type Context, Hono } from "hono";
import { bodyLimit } from "hono/body-limit";
import { placeOrder } from "./checkout.js";
import { Order } from "./input.js";
import type { Payments } from "./payments.js";
import { listProducts } from "./stock.js";
import { inSpan } from "./tracing.js";

class InvalidJson extends TaggedError("InvalidJson") {}

/** An error that nobody planned for can quote SQL and data, so it goes to the log and not to the client. */
function unexpected(error: Error, c: Context) {
  // A client that leaves is no fault. The abort's reason is the error, or its cause if the reason is no Error.
  const { aborted, reason } = c.req.raw.signal;
  if (!aborted || (error !== reason && error.cause !== reason)) console.error(error);
  return c.json({ error: "Internal" }, 500);
}

export const createApp = (payments: Payments) =>
  new Hono()
    .use((c, next) => inSpan(`${c.req.method} ${c.req.path}`, next))
    .use(bodyLimit({ maxSize: 16_384, onError: (c) => c.json({ error: "TooLarge" }, 413) }))
    .onError(unexpected)
    .get("/products", async (c) => c.json(await listProducts()))
    .post("/orders", async (c) => {
      const { signal } = c.req.raw;
      const placed = await AsyncResult.gen(async function* () {
        const body = yield* AsyncResult.fromPromise(c.req.json(), () => new InvalidJson());
        const order = yield* Result.parse(Order, body);
        return placeOrder(payments, order, signal);
      });
      if (placed.ok) return c.json(placed.value, 201);

      // A new tagged error in any step does not compile until it has a line here.
      return matchError(
        placed.error,
        {
          InvalidJson: ({ name }) => c.json({ error: name }, 400),
          SchemaError: ({ message }) => c.json({ error: "InvalidOrder", message }, 400),
          UnknownProduct: ({ name, sku }) => c.json({ error: name, sku }, 422),
          OutOfStock: ({ name, sku, left }) => c.json({ error: name, sku, left }, 409),
          PaymentDeclined: ({ name }) => c.json({ error: name }, 402),
          PaymentUnavailable: ({ name }) => c.json({ error: name }, 503),
          TimeoutError: () => c.json({ error: "PaymentTimeout" }, 504),
        },
        (error) => unexpected(error, c),
      );
    });
