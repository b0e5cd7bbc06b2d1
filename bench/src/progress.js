/**
 * Yields the tasks, and shows on stderr how far they are: on one line in a terminal, else a line for each new description.
 *
 * @template Task
 * @param {Task[]} tasks
 * @param {(task: Task) => string} describe
 */
export function* progress(tasks, describe) {
  const { stderr } = process;
  /** @param {string} text */
  const show = (text) => stderr.write(stderr.isTTY ? `\r\x1b[K${text}` : text && `${text}\n`);
  let last;
  try {
    for (const [index, task] of tasks.entries()) {
      const description = describe(task);
      if (stderr.isTTY || description !== last) show(`[${index + 1}/${tasks.length}] ${description}`);
      last = description;
      yield task;
    }
  } finally {
    show("");
  }
}
