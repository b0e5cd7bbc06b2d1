import { AsyncResult } from "@mon/result";
import { createBank } from "./bank.js";
import { openDatabase } from "./database.js";
import { runDemo } from "./demo.js";

// A host with several addresses fails with an AggregateError, whose own message is empty.
const oneLine = (error: Error): string =>
  error instanceof AggregateError ? error.errors.map(oneLine).join("; ") : error.message.replaceAll("\n", " ");

const url = process.env.DATABASE_URL;
if (!url) console.log("Starting an embedded database. Set DATABASE_URL to use a PostgreSQL server.");

const outcome = await AsyncResult.of(() => openDatabase(url))
  .mapError((error) => new Error(`Cannot open the database${url ? " at DATABASE_URL" : ""}: ${oneLine(error)}`))
  .flatMap((database) => {
    console.log(`A bank on ${database.name}, in the schema ${database.schema}`);
    return AsyncResult.of(() => runDemo(createBank(database), console.log)).finally(database.close);
  });

if (!outcome.ok) console.error(oneLine(outcome.error));
process.exitCode = outcome.orElse(false) ? 0 : 1;
