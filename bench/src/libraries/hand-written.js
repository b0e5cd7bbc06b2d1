import { concurrency, contenders, counter, listsOf, load, pick } from "../speed/fixtures.js";

const unlucky = -"unlucky".length;

/** @type {(input: number, failure: number) => number} */
function fiveSteps(input, failure) {
  const first = input + 1;
  if (first % 13 === 0) return failure;
  const second = first * 2 + 1;
  return second % 13 === 0 ? failure : second - 3;
}

/** @param {number} input */
export const result = (input) => fiveSteps(input, unlucky);

/** @param {number} input */
export const maybe = (input) => fiveSteps(input, -1);

const listFor = listsOf((value) => ({ ok: true, value }));
/** @param {number} input */
export function all(input) {
  const results = listFor(input);
  const values = new Array(results.length);
  for (let index = 0; index < results.length; index++) {
    const result = results[index];
    if (!result?.ok) return unlucky;
    values[index] = result.value;
  }
  return pick(values, input);
}

/** @param {number} input */
export function gen(input) {
  if (input % 13 === 0) return unlucky;
  const second = input + 1;
  if (second % 13 === 0) return unlucky;
  const third = second * 2 + 1;
  return third % 13 === 0 ? unlucky : input + third;
}

/** @param {number} input */
export const asyncResult = async (input) => fiveSteps(await load(input), unlucky);

/** @param {number} input */
export function recipe(input) {
  let n = input + 1;
  if (n % 13 === 0) return unlucky;
  n = n * 2 + 1;
  if (n % 13 === 0) return unlucky;
  n -= 3;
  if (n % 13 === 0) return unlucky;
  n += 5;
  if (n % 13 === 0) return unlucky;
  n *= 3;
  return n % 13 === 0 ? unlucky : n;
}

/** @param {number} input */
export async function retry(input) {
  for (let attempt = 1; ; attempt++) {
    let timer;
    try {
      return await new Promise((resolve, reject) => {
        timer = setTimeout(() => reject(new Error("Timed out")), 1_000);
        load(input).then(resolve, reject);
      });
    } catch (error) {
      if (attempt === 3) throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}

/** @param {number} input */
export async function asyncGen(input) {
  const first = await load(input + 1);
  if (first % 13 === 0) return unlucky;
  const third = await load(first * 2 + 1);
  return third % 13 === 0 ? unlucky : first + (await load(third + 1));
}

/** @param {number} input */
export async function mapAll(input) {
  const values = new Array(contenders.length);
  const entries = contenders.entries();
  async function work() {
    for (const [index, n] of entries) values[index] = await load(n + input);
  }
  await Promise.all(Array.from({ length: concurrency }, work));
  return pick(values, input);
}

/** @param {number} input */
export async function mapLazily(input) {
  let sum = 0;
  /** @type {Promise<number>[]} */
  const running = [];
  for (const n of contenders) {
    if (running.length === concurrency) sum += (await running.shift()) ?? NaN;
    running.push(load(n + input));
  }
  for (const last of running) sum += await last;
  return sum;
}

/** @param {number} input */
export async function mutex(input) {
  let last = Promise.resolve();
  const { increment, total } = counter(input);
  await Promise.all(contenders.map(() => (last = last.then(increment, increment))));
  return total();
}
