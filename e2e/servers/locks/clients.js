// JavaScript, so that child processes load it as it is. Each loads only its own driver, which saves most of its time.
import { pgLock } from "@mon/transactional/pg";
import { ioredisLock, nodeRedisLock } from "@mon/transactional/redis";
import { webLock } from "@mon/transactional/web-locks";

const ignore = () => {};
const reconnectDelay = () => 20;

/** Without a URL, a driver would fall back on its default port. */
function given(url) {
  if (!url) throw new Error("The server's URL is missing. Run this test with `pnpm test:servers`.");
  return url;
}

/** Connects each shared lock's driver to a URL. `settings` go to the driver. */
export const connect = {
  async pgLock(url, settings) {
    const { default: pg } = await import("pg");
    const client = new pg.Pool({ connectionString: given(url), ...settings }).on("error", ignore);
    return { client, lock: (name) => pgLock(client, name), close: () => client.end() };
  },
  async ioredisLock(url, settings) {
    const { Redis } = await import("ioredis");
    const client = new Redis(given(url), { retryStrategy: reconnectDelay, lazyConnect: true, ...settings }).on("error", ignore);
    await client.connect();
    return { client, lock: (name, options) => ioredisLock(client, name, options), close: async () => client.disconnect() };
  },
  async nodeRedisLock(url, settings) {
    const { createClient } = await import("redis");
    const client = createClient({ url: given(url), socket: { reconnectStrategy: reconnectDelay }, ...settings }).on(
      "error",
      ignore,
    );
    await client.connect();
    return { client, lock: (name, options) => nodeRedisLock(client, name, options), close: async () => client.destroy() };
  },
  async webLock() {
    return { client: undefined, lock: (name) => webLock(name), close: async () => {} };
  },
};
