import { type DriverQuery, isQuery } from "./driver.js";

/** Gives the SQL of a query, or `undefined` if mon cannot tell it. */
export function textOf(query: DriverQuery): string | undefined {
  if (query.parts) return joined(query.parts.map(textOf), "\n;");
  if (!("text" in query)) return templateText(query);
  try {
    return query.text;
  } catch {
    // The driver reports it when the query is sent.
    return undefined;
  }
}

const joined = (texts: (string | undefined)[], separator: string) =>
  texts.includes(undefined) ? undefined : texts.join(separator);

/** Version 3 builds the text only on the connection. */
function templateText({ strings, args }: DriverQuery): string | undefined {
  return joined(
    strings.flatMap((text, index) => (index === 0 ? text : [valueText(args[index - 1]), text])),
    "",
  );
}

function valueText(value: unknown): string | undefined {
  if (isQuery(value)) return templateText(value);
  if (Array.isArray(value) && isQuery(value[0])) return joined(["", ...value.map(valueText)], " ");
  // What `sql(rows)` stands for depends on its place. It is only names and parameters, unless the rows hold fragments.
  const isHelper = typeof value === "object" && value !== null && "build" in value && "first" in value;
  return isHelper && holdsFragment(value.first, 2) ? undefined : "$1";
}

const holdsFragment = (value: unknown, depth: number): boolean =>
  isQuery(value) ||
  (depth > 0 &&
    typeof value === "object" &&
    value !== null &&
    !ArrayBuffer.isView(value) &&
    Object.values(value).some((inner) => holdsFragment(inner, depth - 1)));
