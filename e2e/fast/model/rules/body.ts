// What every Executable owes its body: the body's own outcome, unless the model knows a reason for another.
import type { AnyResult } from "../copies.js";
import type { Stage } from "../stage.js";

export const tagOf = (error: unknown): unknown => Object(error)._tag;

/** One run of a list of nodes, as its own first and last steps see it. After an abort it has no ending. */
export class Body {
  isFinished = false;
  failure: { readonly error: unknown } | undefined;

  get isOver(): boolean {
    return this.isFinished || !!this.failure;
  }
}

/** Checks the Result of an Executable against the last run of its body. */
export function checkOutcome(world: Stage, name: string, result: AnyResult, body: Body | undefined, mayBeAborted: boolean): void {
  if (result.ok) {
    world.expect("result", body?.isFinished && result.value === name, `${name} is ok, but not with the value of a finished body`);
    return;
  }
  const error = world.copies.cjs.errorOrThrow(result);
  world.expect("result", !(error instanceof TypeError), `${name} failed with ${String(error)}`);
  const isOwnError = !body?.failure || body.failure.error === error;
  world.expect("result", isOwnError || mayBeAborted, `${name} replaced its body's error with ${String(error)}`);
  world.errors.add(error);
}
