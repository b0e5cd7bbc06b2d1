import type { ExecuteOptions, Result } from "../index.js";

export const boom = new Error("boom");
export const other = new Error("other");
export const reason = new Error("cancelled");

/** Makes a callback that throws. */
export const throwing = (thrown: unknown) => (): never => {
  throw thrown;
};

/** A promise that stays pending. */
export const never = () => new Promise<never>(() => {});

/** Waits until every promise that can settle has, and unhandled rejections have been reported. */
export const turn = () => new Promise<void>((resolve) => setTimeout(resolve));

/** A promise that the test settles. */
export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settlers) => ([resolve, reject] = settlers));
  return { promise, resolve, reject };
}

/** Tells whether a promise is still pending after a turn of the event loop. */
export const isPending = (promise: Promise<unknown>) => Promise.race([promise.then(() => false), turn().then(() => true)]);

/** Starts a recipe, aborts it with `reason` once it waits, and gives the promise of its Result. */
export async function aborted<R>(recipe: { execute(options: ExecuteOptions): Promise<R> }, options?: ExecuteOptions) {
  const controller = new AbortController();
  const result = recipe.execute({ ...options, signal: controller.signal });
  await turn();
  controller.abort(reason);
  return result;
}

/** An Executable that ends with `outcome` only after its signal aborts, as a transaction does whose COMMIT was already sent. */
export function outlasting<T, E>(outcome: Result<T, E>) {
  const executable = {
    runs: 0,
    async execute(options?: ExecuteOptions) {
      executable.runs++;
      await new Promise((resolve) => options?.signal?.addEventListener("abort", resolve));
      await turn();
      return outcome;
    },
  };
  return executable;
}
