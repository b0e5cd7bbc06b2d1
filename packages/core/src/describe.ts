import { isPlain, kindOf } from "./kind.js";

type Fields = Record<PropertyKey, unknown>;

const cut = (text: string, limit = 60) => (text.length > limit ? `${text.slice(0, limit)}…` : text);

const withArticle = (noun: string) => `${/^[aeio]/i.test(noun) ? "an" : "a"} ${noun}`;

// Any other field could hold a secret, so only its key is shown.
const tellingKeys = ["_tag", "code", "message"];

function showObject(object: Fields): string {
  const kind = kindOf(object);
  const name = cut(String(object[Symbol.toStringTag] ?? (object.constructor?.name || "object")));
  if (kind === "recipe") return withArticle(String(object._tag));
  if (kind) return withArticle(name === "AsyncResult" ? name : kind);
  if (Array.isArray(object)) return "an array";
  if (Symbol.iterator in object) return withArticle(name);

  const telling = tellingKeys.filter((key) => ["string", "number"].includes(typeof object[key]));
  const others = Object.keys(object).filter((key) => !telling.includes(key));
  const fields = [...telling.map((key) => `${key}: ${show(object[key])}`), cut(others.join(", "))].filter(Boolean).join(", ");
  if (isPlain(object)) return fields ? `{ ${fields} }` : "{}";
  return fields ? `${name} { ${fields} }` : withArticle(name);
}

/**
 * Gives a short, telling form of a value, for a message. Of an object it shows the keys, and no value but that of `_tag`, `code`
 * and `message`. It never throws.
 *
 * @example
 * show({ code: "ENOENT", path: "/etc/secret" }); // '{ code: "ENOENT", path }'
 */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(cut(value));
  if (typeof value === "bigint") return cut(`${value}n`);
  if (typeof value === "function") return "a function";
  try {
    // Any object can be asked for any key.
    return value && typeof value === "object" ? showObject(value as Fields) : cut(String(value));
  } catch {
    return "an unreadable object";
  }
}

/**
 * Gives an error's text, for use within another message: a string as it is, an object's `message` or `_tag`, and for all else what
 * `show` gives. A huge text is cut. It never throws.
 *
 * @example
 * describe(new RangeError("too far")); // "too far"
 */
export function describe(error: unknown): string {
  try {
    // An error can be any value, and every value but an absent one can be asked for these fields.
    const fields = error as Fields | undefined;
    const text = [error, fields?.message, fields?._tag].find((text): text is string => typeof text === "string" && text !== "");
    // An ORM's message can take a page to reach its point. What is longer still is data, of which the start will do.
    if (text) return text.length > 4_000 ? cut(text, 400) : text;
  } catch {
    // `show` has words for a value that throws when it is read.
  }
  return show(error);
}

/**
 * Throws a `TypeError` that names what was expected and what came instead, and the operation if it is given.
 *
 * @example
 * refuse("a Result", 7, "flatMap"); // throws TypeError: flatMap: expected a Result, got 7
 */
export function refuse(expected: string, value: unknown, operation?: string): never {
  try {
    // A refused promise must not end the process as well. The native `then` marks one of any realm as handled.
    void Promise.prototype.then.call(value, undefined, () => {});
  } catch {
    // It is no native promise. Another thenable is left alone, as calling its `then` may start a query.
  }
  throw new TypeError(`${operation ? `${operation}: expected` : "Expected"} ${expected}, got ${show(value)}`);
}
