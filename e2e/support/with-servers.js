import { runWithServers } from "./command.js";

const args = process.argv.slice(2);
const divider = args.indexOf("--");

if (divider < 1 || divider === args.length - 1) {
  console.error("Usage: node with-servers.js <postgres|mysql|redis>... -- <command> [argument]...");
  process.exitCode = 2;
} else {
  process.exitCode = await runWithServers(args.slice(0, divider), [args.slice(divider + 1)]);
}
