import { isThenable } from "@mon/core";

/** Work that yields where an async function would await. */
export type Routine<T = void> = Generator<unknown, T, unknown>;

/**
 * Runs a routine as an async function would run, but stays synchronous until it yields a promise. So the same code serves a
 * database across a network, and SQLite without the cost of a single promise.
 */
export function eagerly<T>(routine: Routine<T>, step = routine.next()): T | Promise<T> {
  while (!step.done) {
    if (isThenable(step.value)) {
      return Promise.resolve(step.value).then(
        (value) => eagerly(routine, routine.next(value)),
        (error: unknown) => eagerly(routine, routine.throw(error)),
      );
    }
    step = routine.next(step.value);
  }
  return step.value;
}
