import { runWithServers } from "./command.js";

const args = process.argv.slice(2);
const divider = args.indexOf("--");
const [program, ...rest] = args.slice(divider + 1);

if (divider < 1 || !program) {
  console.error("Usage: node with-servers.js <postgres|mysql|redis>... -- <command> [argument]...");
  process.exitCode = 2;
} else {
  process.exitCode = await runWithServers(args.slice(0, divider), [[program, ...rest]]);
}
