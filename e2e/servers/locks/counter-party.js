// Adds to the counter in a file, under a lock, as a process or as a thread.
import fs from "node:fs/promises";
import { Locker } from "@mon/transactional";
import { connect } from "./clients.js";

const { kind, url, name, file, lanes, additions } = JSON.parse(process.argv[2]);
const locks = await connect[kind](url);

const add = Locker.of(async ({ lease }) => {
  const { count, token } = JSON.parse(await fs.readFile(file, "utf8"));
  if (lease.token <= token) throw new Error(`The token ${lease.token} came after ${token}`);
  await fs.writeFile(file, JSON.stringify({ count: count + 1, token: lease.token }));
}).withLock(() => locks.lock(name));

async function lane() {
  for (let done = 0; done < additions; done++) (await add.execute()).orElseThrow();
}

await Promise.all(Array.from({ length: lanes }, lane));
await locks.close();
