// What the environment asks of a run.

function countIn(variable: string): number | undefined {
  const text = process.env[variable];
  if (text === undefined) return undefined;
  if (!/^[1-9]\d*$/.test(text)) throw new RangeError(`${variable} must be a whole number from 1, got "${text}"`);
  return Number(text);
}

/** The seed of the first program. */
export const firstSeed = countIn("MODEL_SEED") ?? 1;
/** How many schedules to run, in place of a test's own number. */
export const askedSchedules = countIn("MODEL_SCHEDULES");
