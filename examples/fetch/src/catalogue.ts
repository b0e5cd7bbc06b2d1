import { Result, TaggedError } from "@mon/result";
import { AsyncTry, TimeoutError } from "@mon/try";
import { z } from "zod";

const Product = z.object({ id: z.int(), name: z.string(), cents: z.int().nonnegative() });

/** The server answered, but not with a product. */
export class HttpError extends TaggedError("HttpError")<{ status: number }> {}

export interface Catalogue {
  readonly url: string;
  /** The time for one attempt, in milliseconds. */
  readonly timeout: number;
  readonly onRetry?: (id: number, error: Error) => void;
}

const isPassing = (error: Error) => error instanceof TimeoutError || (error instanceof HttpError && error.status === 503);

async function readJson(response: Response) {
  if (response.ok) return Result.ok<unknown>(await response.json());
  // An unread body would keep its connection busy.
  await response.body?.cancel();
  return Result.error(new HttpError({ status: response.status, message: `HTTP ${response.status}` }));
}

/** Describes how to get one product. The body is read before `timeout`, so a reply that stalls halfway is given up too. */
export const fetchProduct = ({ url, timeout, onRetry }: Catalogue, id: number) =>
  AsyncTry.of(({ signal }) => fetch(new URL(`/products/${id}`, url), { signal }))
    .flatMap(readJson)
    .flatMap((json) => Result.parse(Product, json))
    .timeout(timeout)
    .retry({ attempts: 3, when: isPassing, onRetry: (error) => onRetry?.(id, error) });

/** Describes how to get many products, eight at a time, with a Result for each. */
export const fetchProducts = (catalogue: Catalogue, ids: readonly number[]) =>
  AsyncTry.allSettled(
    ids.map((id) => fetchProduct(catalogue, id)),
    { concurrency: 8 },
  );
