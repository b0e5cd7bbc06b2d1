import type { Clock } from "./clock.js";
import type { Copies } from "./copies.js";
import type { Injector } from "./faults.js";
import type { Program } from "./program.js";

/** The promises that are checked. The README says what each stands for. */
export type Check =
  | "rows"
  | "result"
  | "abort"
  | "commit once"
  | "retry"
  | "one holder"
  | "lease"
  | "savepoint"
  | "hooks"
  | "finalisers"
  | "sources"
  | "spans"
  | "connection left"
  | "lock left"
  | "timer left"
  | "listener left"
  | "unhandled rejection"
  | "hang";

/** What the parts that a World is made of may use of it. */
export interface Stage {
  readonly copies: Copies;
  readonly clock: Clock;
  readonly injector: Injector;
  readonly program: Program;
  readonly errors: Set<unknown>;
  readonly leased: { readonly hasLostOne: boolean };
  sleep(milliseconds: number): Promise<void>;
  expect(check: Check, holds: unknown, message: string): void;
  atEnd(check: () => void): void;
}
