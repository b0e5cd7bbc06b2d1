import { execFile } from "node:child_process";
import { fileURLToPath } from "node:url";

/**
 * Hands a job to a new process that runs `worker`, and gives its answer.
 *
 * @template Answer
 * @param {URL} worker
 * @param {unknown} job
 * @param {{ signal: AbortSignal, name: string, flags?: string[] }} options
 * @returns {Promise<Answer>}
 */
export function inProcess(worker, job, { signal, name, flags = [] }) {
  // A job can hold a database's password, which other users could read in the arguments.
  const env = { ...process.env, NODE_ENV: "production", BENCH_JOB: JSON.stringify(job) };
  return new Promise((resolve, reject) => {
    execFile(process.execPath, [...flags, fileURLToPath(worker)], { env, signal }, (error, stdout, stderr) =>
      error ? reject(new Error(`${name} failed: ${stderr || error.message}`)) : resolve(JSON.parse(stdout)),
    );
  });
}

/**
 * Answers the job of `inProcess`, and ends this process whatever connections it has open.
 *
 * @template Job
 * @param {(job: Job) => unknown} answer
 */
export async function serve(answer) {
  const text = JSON.stringify(await answer(JSON.parse(process.env.BENCH_JOB ?? "")));
  process.stdout.write(text, () => process.exit());
}
