// Faults to plant in a copy of the built engine, each with the check that must catch it.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { type Copies, loadCopies } from "./copies.js";
import type { Check } from "./stage.js";

export type Plant = readonly [check: Check, fault: string, code: string | RegExp, replacement: string];

export const plants: readonly Plant[] = [
  ["rows", "a failed savepoint is released", 'this.#send("rollbackToSavepoint")', 'this.#send("releaseSavepoint")'],
  ["rows", "a savepoint's rollback takes its parent's write unnoticed", "if (tookOuterWrite)", "if (false)"],
  ["rows", "a refused COMMIT is ok", "return answer.ok ? success : answer;", "return success;"],
  ["result", "a joined transaction's failure does not doom", /[\w.]*doom\(level, .*had joined it failed.*/, ""],
  [
    "result",
    "a failed yield* is passed over",
    /if \(result\.ok\) \{(?=\s*this\.#run\.steps\.push)/,
    "if (result.ok || !this.#run.scope.aborted && !this.#nextStop) {",
  ],
  ["result", "a lock is not re-entrant", "if (locker || !own) return { slot: locker };", "if (!own) return {};"],
  ["result", "the decorator commits an error Result", "(latest = ending).result", "void (latest = ending)"],
  [
    "abort",
    "an abort does not reach a nested Executable",
    /withSignal\(\{ \.\.\.nestedOptions\(run\), signal: void 0 \}, scope\)/,
    "{ ...nestedOptions(run), signal: undefined }",
  ],
  ["abort", "COMMIT is sent without a last look", /this\.#confirm\(\);(?=\s*return job\.manager\.commit)/, ""],
  ["abort", "an inner transaction outlives the abort of its level", "job.scope.abort(host.scope.aborted)", "{}"],
  [
    "commit once",
    "COMMIT is sent again after a failure",
    "if (result.ok) result = await this.#commit(result);",
    "if (result.ok) result = await this.#commit(result).then((first) => first.ok ? first : this.#commit(result));",
  ],
  [
    "commit once",
    "a retry forgets a doubt that was mapped",
    "const onDoubt = (doubt) => doubts.add(doubt);",
    "const onDoubt = () => {};",
  ],
  ["commit once", "a retry repeats what committed in spite of an abort", "result.ok || attempt.spent", "result.ok"],
  ["retry", "one attempt too many", "attempt >= attempts", "attempt > attempts"],
  ["retry", "delayFor is ignored", "return asked >= 0 ? asked : void 0;", "return void 0;"],
  ["retry", "a TimeoutError hides the last failure", "if (scope.aborted && lastFailure)", "if (false)"],
  ["retry", "a caught conflict is not retried", "failed: (cause) => this.attempt.note(cause)", "failed() {}"],
  ["one holder", "a transaction does not keep its locks", "if (frame) keepHold(frame.level.attempt, hold);", ""],
  ["one holder", "an abandoned callback does not keep its lock", "if (abandoned) this.#keepUntil(abandoned);", ""],
  [
    "one holder",
    "new transactions borrow a hold together",
    "keepTurn(frame.level.attempt, slot, lender);",
    "turnsOf(lender).give();",
  ],
  ["one holder", "a detached transaction borrows its parent's hold", "this.apart = isApart(job);", "this.apart = false;"],
  ["lease", "COMMIT does not check the leases taken inside", "for (const lock of kept) lock.check();", ""],
  ["lease", "a step does not check its lease", "this.#hold.check();", ""],
  ["savepoint", "a failed savepoint dooms the whole", "if (tookOuterWrite)", "if (true)"],
  [
    "savepoint",
    "a savepoint's rollback cancels its parent's query",
    /abandoned: \(\) => this\.undone.*/,
    "abandoned: () => true",
  ],
  [
    "savepoint",
    "a write after ROLLBACK TO counts as taken",
    "inOrder ? coveredOuterWrite : level.coversOuterWrite",
    "inOrder ? level.coversOuterWrite : level.coversOuterWrite",
  ],
  ["hooks", "a rolled-back savepoint's afterCommit runs", "if (level.lost === ", "if (root.lost === "],
  ["hooks", "hooks run after an unknown COMMIT", "if (this.#isUnknown) return result;", ""],
  ["finalisers", "a resource that comes after an abort is not released", "if (!isOver) return resource;", "return resource;"],
  [
    "finalisers",
    "a generator is not closed",
    "if (!this.#nextStop) return this.#close().then(() => result);",
    "if (!this.#nextStop) return result;",
  ],
  ["sources", "each does not close its source", "await source.close();", ""],
  ["sources", "stream runs ahead of its reader", "this.#room = concurrency - 1;", "this.#room = concurrency;"],
  ["sources", "a pool has one worker too many", "workers.length < concurrency", "workers.length <= concurrency"],
  ["spans", "a span does not count attempts", "message.attempts = job.attempts;", "message.attempts = 1;"],
  ["connection left", "a BEGIN that comes after an abort is not rolled back", "job.manager.rollback(client)", "{}"],
  ["lock left", "a grant that comes after an abort is not given back", /hold\.grant\(late\);\s*return hold\.unlock\(\);/, ""],
  ["timer left", "a transaction's time limit is not cleared", "this.#limit?.end();", ""],
  ["listener left", "the caller's signal keeps its listener", /if \(listeners\.size === 0\) signal\.removeEventListener.*/, ""],
  [
    "unhandled rejection",
    "an abandoned callback's rejection is not handled",
    "callback.then(forget, forget)",
    "callback.then(forget)",
  ],
  ["hang", "a savepoint keeps its turn", "parent.turns.give();", ""],
  ["hang", "a silent ROLLBACK is waited for", "if (!this.job.manager.dropConnection) return sent;", "return sent;"],
];

const require = createRequire(import.meta.url);

/** Copies the built packages to a temporary folder, plants a fault there, and loads them. */
export async function loadPlanted([, fault, code, replacement]: Plant): Promise<Copies> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mon-plant-"));
  const changed = new Set<string>();
  try {
    for (const name of ["core", "result", "try", "transactional"]) {
      const source = path.dirname(require.resolve(`@mon/${name}/package.json`));
      const target = path.join(folder, "node_modules/@mon", name);
      fs.mkdirSync(path.join(target, "dist"), { recursive: true });
      fs.copyFileSync(path.join(source, "package.json"), path.join(target, "package.json"));
      for (const file of fs.readdirSync(path.join(source, "dist")).filter((file) => file.endsWith("js"))) {
        const text = fs.readFileSync(path.join(source, "dist", file), "utf8").replace(/^\/\/# sourceMappingURL.*/gm, "");
        const planted = text.replace(code, replacement);
        if (planted !== text) changed.add(path.extname(file));
        fs.writeFileSync(path.join(target, "dist", file), planted);
      }
    }
    if (changed.size < 2) throw new Error(`"${fault}" needs ${String(code)} in both builds. Adapt it to the engine.`);
    return await loadCopies(path.join(folder, "index.js"));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
