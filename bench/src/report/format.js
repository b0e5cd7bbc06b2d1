/** @param {number} number */
export const whole = (number) => Math.round(number).toLocaleString("en-US");

/** @param {number} number */
const threeDigits = (number) => number.toLocaleString("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

/** @param {number} ratio */
export const times = (ratio) => `${ratio < 1 ? ratio.toFixed(2) : threeDigits(ratio)}×`;

/** @param {number} bytes */
export const megabytes = (bytes) => `${threeDigits(bytes / 1e6)} MB`;

/** @param {number} nanoseconds */
export function duration(nanoseconds) {
  const units = ["ns", "µs", "ms", "s"];
  let amount = Number(nanoseconds.toPrecision(3));
  for (; amount >= 1_000 && units.length > 1; units.shift()) amount /= 1_000;
  return `${threeDigits(amount)} ${units[0]}`;
}

/**
 * Makes a Markdown table that also lines up in a terminal. A heading that ends in a colon aligns its column to the right.
 *
 * @param {string[]} headings
 * @param {string[][]} rows
 */
export function table(headings, rows) {
  const toRight = headings.map((heading) => heading.endsWith(":"));
  const [top, ...body] = [headings.map((heading) => heading.replace(/:$/, "")), ...rows];
  const widths = top.map((_, column) => Math.max(3, ...[top, ...body].map((cells) => cells[column]?.length ?? 0)));
  const rule = widths.map((width, column) => (toRight[column] ? ":".padStart(width, "-") : "-".repeat(width)));
  /** @type {(cell: string, column: number) => string} */
  const pad = (cell, column) => cell[toRight[column] ? "padStart" : "padEnd"](widths[column] ?? 0);
  return [top, rule, ...body].map((cells) => `| ${cells.map(pad).join(" | ")} |`).join("\n");
}
