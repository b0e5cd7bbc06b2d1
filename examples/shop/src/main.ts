import { once } from "node:events";
import { AsyncTry } from "@mon/try";
import { ConsoleSpanExporter, SimpleSpanProcessor } from "@opentelemetry/sdk-trace-base";
import { createApp } from "./app.js";
import { closeDatabase } from "./database.js";
import { listen } from "./listen.js";
import { createPaymentStandIn } from "./payment-stand-in.js";
import { createPayments } from "./payments.js";
import { migrate } from "./schema.js";
import { startTracing } from "./tracing.js";

const { DATABASE_URL, PORT, TRACE } = process.env;
if (TRACE) startTracing(new SimpleSpanProcessor(new ConsoleSpanExporter()));

const serve = (paymentsUrl: string) =>
  AsyncTry.using(
    () => listen(createApp(createPayments(paymentsUrl)), Number(PORT || 3000)),
    async ({ url }) => {
      const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
      console.log(`The shop is open at ${url}, on ${DATABASE_URL ? "PostgreSQL" : "embedded PGlite"}. Try:`);
      console.log(`  curl ${url}/products`);
      console.log(`  curl ${url}/orders -d '{"card":"visa","lines":[{"sku":"tea","count":2}]}'`);
      await stopped;
    },
    (shop) => shop.close(),
  );

const outcome = await AsyncTry.of(migrate)
  .flatMap(() =>
    AsyncTry.using(
      () => listen(createPaymentStandIn().app),
      (standIn) => serve(standIn.url),
      (standIn) => standIn.close(),
    ),
  )
  .finally(closeDatabase)
  .execute();

if (!outcome.ok) {
  // Drizzle's error quotes the query, and has the driver's as its cause. Some of those have a code and no message.
  const reason = outcome.error.cause instanceof Error ? outcome.error.cause : outcome.error;
  console.error(`The shop cannot run: ${reason.message || ("code" in reason && reason.code)}`);
  process.exitCode = 1;
}
