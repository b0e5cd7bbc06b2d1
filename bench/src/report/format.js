export const whole = (number) => Math.round(number).toLocaleString("en-US");

const threeDigits = (number) => number.toLocaleString("en-US", { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

export const times = (ratio) => `${ratio < 1 ? ratio.toFixed(2) : threeDigits(ratio)}×`;

export const megabytes = (bytes) => `${threeDigits(bytes / 1e6)} MB`;

export function duration(nanoseconds) {
  const units = ["ns", "µs", "ms", "s"];
  let amount = Number(nanoseconds.toPrecision(3));
  for (; amount >= 1_000 && units.length > 1; units.shift()) amount /= 1_000;
  return `${threeDigits(amount)} ${units[0]}`;
}

/** Makes a Markdown table that also lines up in a terminal. A heading that ends in a colon aligns its column to the right. */
export function table(headings, rows) {
  const toRight = headings.map((heading) => heading.endsWith(":"));
  const [top, ...body] = [headings.map((heading) => heading.replace(/:$/, "")), ...rows];
  const widths = top.map((_, column) => Math.max(3, ...[top, ...body].map((cells) => cells[column].length)));
  const rule = widths.map((width, column) => (toRight[column] ? ":".padStart(width, "-") : "-".repeat(width)));
  const pad = (cell, column) => (toRight[column] ? cell.padStart(widths[column]) : cell.padEnd(widths[column]));
  return [top, rule, ...body].map((cells) => `| ${cells.map(pad).join(" | ")} |`).join("\n");
}
