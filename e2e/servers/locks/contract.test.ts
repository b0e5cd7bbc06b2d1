import { describe } from "vitest";
import { losableLock } from "./contract-losses.js";
import { brokenNetwork } from "./contract-network.js";
import { sharedLock } from "./contract-sharing.js";
import { everyLock, fairLock, namedLock } from "./contract.js";
import { forbidLeftTimers } from "./scene.js";
import { ioredis, keyedMutex, mutex, nodeRedis, postgres, semaphore, sessionPooler, transactionPooler } from "./subjects.js";

forbidLeftTimers();

const onServers = [postgres, ioredis, nodeRedis];

describe.each([mutex, semaphore, keyedMutex, ...onServers])("$title", everyLock);
describe.each([transactionPooler, sessionPooler])("$title, through $variable", (subject) => {
  everyLock(subject);
  sharedLock(subject);
  losableLock(subject);
  brokenNetwork(subject);
});
describe.each([mutex, keyedMutex, ...onServers])("$title, shared", sharedLock);
describe.each([keyedMutex, ...onServers])("$title, by name", namedLock);
describe.each([mutex, semaphore, keyedMutex])("$title, in turn", fairLock);
describe.each(onServers)("$title, lost", losableLock);
describe.each(onServers)("$title, on a broken network", brokenNetwork);
