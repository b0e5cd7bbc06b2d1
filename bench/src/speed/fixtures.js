/**
 * Gives the numbers from 1 to `count` in an order that is the same on every run, and that the compiler cannot know.
 *
 * @param {number} count
 */
export function shuffled(count) {
  const numbers = Array.from({ length: count }, (_, index) => index + 1);
  let seed = 1;
  for (let index = count - 1; index > 0; index--) {
    seed = (seed * 48_271) % 2_147_483_647;
    const other = seed % (index + 1);
    // Both places are inside the array.
    [numbers[index], numbers[other]] = /** @type {[number, number]} */ ([numbers[other], numbers[index]]);
  }
  return numbers;
}

/**
 * The one real promise of the async works.
 *
 * @param {number} input
 */
export const load = (input) => Promise.resolve(input);

/**
 * Gives a function from an input to one of four lists of 1,000 successes, which are made when first asked for.
 *
 * @template T
 * @param {(value: number) => T} succeed
 * @returns {(input: number) => T[]}
 */
export function listsOf(succeed) {
  /** @type {T[][]} */
  const lists = [];
  return (input) => (lists[input % 4] ??= shuffled(1_000).map((value) => succeed(value + (input % 4))));
}

/**
 * Reads an element that depends on the input, so that every one has to be there.
 *
 * @param {readonly number[]} values
 * @param {number} input
 */
export const pick = (values, input) => values.length + (values[(input * 61) % values.length] ?? NaN);

export const contenders = shuffled(1_000);

/** How many items of a source run at once. */
export const concurrency = 8;

/**
 * A count that loses updates unless `increment` runs under a lock.
 *
 * @param {number} count
 */
export function counter(count) {
  return {
    async increment() {
      count = (await load(count)) + 1;
    },
    total: () => count,
  };
}
