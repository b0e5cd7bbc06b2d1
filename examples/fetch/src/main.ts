import { matchError, Result } from "@mon/result";
import { AsyncTry } from "@mon/try";
import { fetchProducts } from "./catalogue.js";
import { startServer } from "./server.js";

const ids = Array.from({ length: 100 }, (_, index) => index + 1);
const onRetry = (id: number, error: Error) => console.log(`Product ${id}: ${error.message}, trying again`);
const download = (url: string) => fetchProducts({ url, timeout: 1_000, onRetry }, ids);

const givenUrl = process.argv[2];
const program = givenUrl
  ? download(givenUrl)
  : AsyncTry.using(
      () => startServer(),
      (server) => download(server.url),
    );

const controller = new AbortController();
process.once("SIGINT", () => controller.abort());

console.log(`Fetching ${ids.length} products, eight at a time. Ctrl-C cancels.`);
const outcome = await program.execute({ signal: controller.signal });

if (outcome.ok) {
  const [products, errors] = Result.partition(outcome.value);
  console.log(`\nFetched ${products.length} products; ${errors.length} failed.`);
  for (const [index, result] of outcome.value.entries()) {
    if (result.ok) continue;
    const why = matchError(result.error, {
      HttpError: ({ status }) => (status === 404 ? "does not exist" : `the server answered ${status}`),
      SchemaError: ({ message }) => `bad reply (${message})`,
      TimeoutError: () => "the server is too slow",
      _: ({ message }) => message,
    });
    console.log(`Product ${ids[index]}: ${why}`);
  }
  if (products.length === 0) process.exitCode = 1;
} else {
  console.error(controller.signal.aborted ? "Cancelled." : outcome.error.message);
  process.exitCode = controller.signal.aborted ? 130 : 1;
}
