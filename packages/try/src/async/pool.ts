import { isResult, isThenable } from "@mon/core";
import {
  type AnyResult,
  type AnyRun,
  type AnyScope,
  brandRecipe,
  doubtsIn,
  type ExecuteOptions,
  failure,
  freshStack,
  type Progress,
  Recipe,
  reportDoubts,
  Run,
  Scope,
  withSignal,
} from "@mon/core/async";

/** An item to work on, and its place among the others. */
export interface Task {
  readonly item: unknown;
  readonly index: number;
}

/** What a pool is to do. */
export interface Work {
  /** Gives the next task, or nothing if there is none. It is asked only when the task can start, and never throws or rejects. */
  take(): Task | undefined | Promise<Task | undefined>;
  /** Gives what `flatMap` takes. */
  start(item: unknown, index: number, context: unknown): unknown;
  /** Names a task in the message that refuses what `start` gave. */
  nameOf(index: number): string;
  /** Learns a result at once, before any other task can start. */
  end(result: AnyResult, index: number): void;
}

/** Workers start in batches of this size, so that quick tasks finish, and free their memory, as a long list goes on. */
const batch = 16;

// The class is inside a function so that a bundler can drop it whole.
function defineTaskRecipe() {
  // A task's run takes the steps of an AsyncTry as its own.
  class TaskRecipe extends Recipe {}
  brandRecipe(TaskRecipe, "AsyncTry");
  return TaskRecipe as typeof Recipe;
}
const TaskRecipe = /* @__PURE__ */ defineTaskRecipe();

function follow(run: AnyRun, next: unknown, work: Work, index: number): Progress {
  try {
    return run.follow(next);
  } catch {
    // The name is made only for a message, which this second refusal has.
    return run.follow(next, work.nameOf(index));
  }
}

/** Runs tasks side by side, each in a scope of its own that aborts with the pool's. */
export class Pool {
  /** Aborting this starts no more tasks, and aborts those that are running. */
  readonly scope: Scope;
  readonly #options: ExecuteOptions | undefined;

  constructor(parent: AnyScope | ExecuteOptions["signal"], options: ExecuteOptions | undefined) {
    this.scope = new Scope(parent);
    this.#options = options;
  }

  /** Runs tasks, at most `concurrency` at once, until there are no more or the pool is aborted. No task outlives its promise. */
  async run(work: Work, concurrency: number): Promise<void> {
    const workers: Promise<void>[] = [];
    while (workers.length < concurrency) {
      // The first of these pauses lets pools nest to any depth.
      if (workers.length % batch === 0) await freshStack();
      const taken = this.#take(work);
      if (taken instanceof Promise) {
        workers.push(this.#grow(work, [taken], concurrency - workers.length - 1));
        break;
      }
      if (!taken) break;
      workers.push(this.#work(work, taken));
    }
    await Promise.all(workers);
  }

  /**
   * Starts a worker for each task that is on its way, and once the last has come, more of those that are `left`. Every worker is
   * awaited from its start, which is what lets a `TimeoutError`'s stack reach the caller.
   */
  async #grow(work: Work, takes: ReturnType<Work["take"]>[], left: number): Promise<void> {
    const growAgain = async () => {
      const length = Math.min(left, takes.length * 4);
      if (length === 0 || !(await takes.at(-1))) return;
      const more = Array.from({ length }, () => this.#take(work));
      await this.#grow(work, more, left - length);
    };
    await Promise.all([...takes.map(async (taken) => await this.#work(work, await taken)), growAgain()]);
  }

  #take(work: Work): ReturnType<Work["take"]> {
    return this.scope.aborted ? undefined : work.take();
  }

  async #work(work: Work, first: Task | undefined): Promise<void> {
    let task = first;
    while (task) {
      const { item, index } = task;
      const scope = new Scope(this.scope);
      let next: unknown;
      try {
        scope.check();
        next = work.start(item, index, withSignal({}, scope));
        if (isThenable(next)) next = await scope.race(next);
        else scope.check();
      } catch (thrown) {
        next = failure(thrown);
      }

      // A Result needs no run of its own, which would make an item of `each` take twice as long.
      if (isResult(next)) this.#end(work, index, scope, next);
      else await this.#execute(work, index, scope, next);
      const taken = this.#take(work);
      task = taken instanceof Promise ? await taken : taken;
    }
  }

  #execute(work: Work, index: number, scope: Scope, next: unknown): Promise<unknown> {
    const recipe = new TaskRecipe((_, run) => follow(run, next, work, index));
    return new Run(scope, this.#options).execute(recipe, (result) => this.#end(work, index, scope, result));
  }

  #end(work: Work, index: number, scope: Scope, result: AnyResult): void {
    scope.close();
    if (!result.ok) reportDoubts(doubtsIn(result.error), this.#options);
    work.end(result, index);
  }
}
