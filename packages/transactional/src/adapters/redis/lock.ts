import { refuse } from "@mon/core";
import { checkOption, checkOptions, type Signal } from "@mon/core/async";
import type { Lock } from "../../lock/lock.js";
import { leasedLock } from "../locks/leased-lock.js";
import { bytesOf, isWellFormed } from "../locks/names.js";
import { answerFrom, patience, poll } from "../locks/waiting.js";
import { RedisHolding, type RedisLease, type RunScript } from "./holding.js";
import { acquire, recordPart, recordSuffix, release } from "./scripts.js";

/** The options of a Redis lock. */
export interface RedisLockOptions {
  /** How many milliseconds the lock outlasts a holder that has stopped renewing it. By default 10,000. */
  readonly lease?: number | undefined;
}

/** What sets one Redis driver apart from another. */
export interface RedisDriver {
  readonly caller: string;
  readonly source: object;
  /** The client's `keyPrefix`. */
  readonly prefix: string;
  /** Says that the driver puts the prefix before the keys of a raw command. */
  readonly addsPrefix: boolean;
  /** Sends EVAL with these arguments. */
  evaluate(args: [script: string, keyCount: string, key: string, ...rest: string[]]): PromiseLike<unknown>;
}

/** Gives a key as the drivers take it: as text or, where UTF-8 cannot hold it, as a `Buffer`, which they treat alike. */
function encoded(key: string): string {
  return isWellFormed(key)
    ? key
    : (globalThis as unknown as { Buffer: { from(bytes: unknown): string } }).Buffer.from(bytesOf(key));
}

/** Gives the token, or 0 if the lock is busy. If it fails, whatever the request got or may yet get is given back. */
async function tryOnce(run: RunScript, signal: Signal | undefined): Promise<number> {
  const asking = run(acquire);
  try {
    return await answerFrom("Redis", asking, patience, signal);
  } catch (error) {
    const giveBack = () => run(release);
    // Should this fail too, the key expires.
    asking.then((token) => token && giveBack(), giveBack).catch(() => {});
    throw error;
  }
}

/** Makes a lock on one key of a Redis server. */
export function redisLock(driver: RedisDriver, name: string, options: RedisLockOptions = {}): Lock<RedisLease> {
  const { caller, prefix } = driver;
  checkOption(`${caller}: name`, name, typeof name === "string", "a string");
  checkOption(`${caller}: name`, name, !name.endsWith(recordSuffix), `a key that does not end in "${recordSuffix}"`);
  checkOptions(caller, options);
  const { lease = 10_000 } = options;
  const valid = Number.isInteger(lease) && lease >= 1 && lease < 2 ** 31;
  checkOption(`${caller}: lease`, lease, valid, "a whole number from 1 to 2147483647 ms");

  const sent = driver.addsPrefix ? name : prefix + name;
  const keys = [encoded(sent), encoded(sent + recordPart(prefix + name))] as const;

  return leasedLock(driver.source, name, (request) => {
    const holder = crypto.randomUUID();
    const run: RunScript = async (script, token) => {
      const reply = await driver.evaluate([script, "2", ...keys, holder, `${lease}`, `${token ?? ""}`]);
      // A client can be set to give numbers as strings.
      const number = Number(String(reply));
      return Number.isSafeInteger(number) ? number : refuse(`${caller}'s client to answer with a number`, reply);
    };
    return poll(request, async () => {
      const askedAt = performance.now();
      const token = await tryOnce(run, request.signal);
      return token !== 0 && new RedisHolding(run, token, lease, askedAt, request.onLost);
    });
  });
}
