import { fork } from "node:child_process";
import { onTestFinished, type TestContext } from "vitest";

/** Starts a Node program that ends with the test at the latest. A concurrent test passes its context. */
export function startChild<Message>(program: URL, args: string[], context?: TestContext) {
  const process = fork(program, args, { execArgv: [] });
  (context?.onTestFinished ?? onTestFinished)(() => void process.kill("SIGKILL"));
  const messages: Message[] = [];
  process.on("message", (message) => messages.push(message as Message));
  const ended = new Promise((resolve) => process.on("close", (code, signal) => resolve(code ?? signal)));
  return { process, messages, ended };
}
