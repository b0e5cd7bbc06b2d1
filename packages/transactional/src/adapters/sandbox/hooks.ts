import { settle } from "@mon/core/async";
import type { AnyAttempt } from "../../protocol.js";
import { enter, surroundings } from "../../surroundings.js";
import { type HookSurroundings, sandboxes } from "../ambient/sandboxes.js";

/** Keeps the work of a transaction's hooks in its sandbox. They run outside the transaction, and perhaps past `rollback()`. */
export function confineHooks({ hooks, job }: AnyAttempt): void {
  const sandbox = sandboxes().used.get(job);
  if (!sandbox) return;
  for (const [index, hook] of hooks.entries()) {
    const call = async () => {
      const confined = new Map([[job.identity, sandbox]]);
      const own: HookSurroundings = { ...surroundings(), sandboxes: confined };
      try {
        return await enter(own, job.options, (options) => settle(hook.on, hook.call, options));
      } finally {
        // What a hook has started for good, such as a queue's worker, must be able to serve the next test.
        confined.clear();
      }
    };
    hooks[index] = { ...hook, call };
  }
}
