import { isThenable } from "@mon/core";
import {
  type AnyResult,
  type AnyScope,
  brandRecipe,
  callWithContext,
  type ExecuteOptions,
  freshStack,
  type Progress,
  Recipe,
  Run,
  Scope,
} from "@mon/core/async";

/** One piece of a pool's work. */
export interface Task {
  /** Gives what `flatMap` takes. It gets the context. */
  readonly start: (context: unknown) => unknown;
  /** Names the task in the message that refuses what `start` gave. */
  readonly name: () => string;
  /** Learns the result at once, before any other task can start. */
  readonly onEnd: (result: AnyResult) => void;
}

/** Gives the next task, or nothing if there is none. It is asked only when the task can start, and never throws or rejects. */
export type NextTask = () => Task | undefined | Promise<Task | undefined>;

/** Workers start in batches of this size, so that quick tasks finish, and free their memory, as a long list goes on. */
const batch = 16;

// The class is inside a function so that a bundler can drop it whole.
function defineTaskRecipe() {
  // A task's run takes the steps of an AsyncTry as its own.
  class TaskRecipe extends Recipe {}
  brandRecipe(TaskRecipe, "AsyncTry");
  return (task: Task) => new TaskRecipe((_, run) => run.call(callWithContext, task.start, (next) => follow(run, next, task)));
}

function follow(run: Pick<Run, "follow">, next: unknown, task: Task): Progress {
  try {
    return run.follow(next);
  } catch {
    // The name is made only for a message, which this second refusal has.
    return run.follow(next, task.name());
  }
}

const recipeOf = /* @__PURE__ */ defineTaskRecipe();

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
  async run(next: NextTask, concurrency: number): Promise<void> {
    const workers: Promise<void>[] = [];
    while (workers.length < concurrency) {
      // The first of these pauses lets pools nest to any depth.
      if (workers.length % batch === 0) await freshStack();
      const taken = this.#take(next);
      const task = isThenable(taken) ? await taken : taken;
      if (!task) break;
      workers.push(this.#work(task, next));
    }
    await Promise.all(workers);
  }

  #take(next: NextTask): ReturnType<NextTask> {
    return this.scope.aborted ? undefined : next();
  }

  async #work(first: Task, next: NextTask): Promise<void> {
    let task: Task | undefined = first;
    while (task) {
      await this.#start(task);
      const taken = this.#take(next);
      task = isThenable(taken) ? await taken : taken;
    }
  }

  #start(task: Task): Promise<unknown> {
    const scope = new Scope(this.scope);
    return new Run(scope, this.#options).execute(recipeOf(task), (result) => {
      scope.close();
      task.onEnd(result);
    });
  }
}
