import type { Result } from "@mon/transactional";
import { expect } from "vitest";

/** Gives the error of a Result that must have one. */
export function errorOf(result: Result<unknown, unknown>): Error {
  expect(result).toMatchObject({ ok: false });
  return (result as { error: Error }).error;
}

/** Describes an error and its causes, each as its name, code and message, as an ORM may wrap the driver's. */
export function story(error: unknown): string {
  if (!error) return "";
  const { name, _tag, code, message, cause } = error as Error & { _tag?: string; code?: string };
  return `${_tag ?? name} ${code ?? ""} ${message}\n${story(cause)}`;
}

/** Gives an error of mon's that a query failed with, out of what an ORM has wrapped it in. MikroORM keeps only its members. */
export function unwrapped(error: unknown): { name: string } | undefined {
  const { _tag, cause, driverError } = Object(error) as { _tag?: string; cause?: unknown; driverError?: unknown };
  if (driverError) return unwrapped(driverError);
  return _tag ? { name: _tag } : cause ? unwrapped(cause) : undefined;
}

/** Gives what some work fails with, whether it throws or rejects, and `undefined` if it succeeds. */
export async function caught(work: () => unknown): Promise<Error | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    return error as Error;
  }
}

/** A promise that a test resolves, to order steps without timers. */
export function latch(): Promise<void> & { open(): void } {
  let open!: () => void;
  return Object.assign(new Promise<void>((resolve) => (open = resolve)), { open });
}

export const forever = () => new Promise<never>(() => {});

export const boom = new Error("boom");

export function fail(): never {
  throw boom;
}
