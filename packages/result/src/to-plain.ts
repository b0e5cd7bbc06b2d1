import { type ErrorOf, isError, type PlainResult, requireResult, type Result, type Tagged, type ValueOf } from "@mon/core";
import { copyDeep, type Parts } from "./copy-deep.js";
import { pathOf, SchemaError, type SchemaIssue } from "./parse.js";

/** What `toPlain` keeps of every `Error`. */
export interface PlainError {
  readonly name: string;
  readonly message: string;
  readonly _tag?: string;
  readonly code?: unknown;
  readonly cause?: unknown;
}

type Callable = (...args: never) => unknown;
type PlainFields<E, Dropped = never> = {
  [Key in keyof E as Key extends symbol | Dropped ? never : E[Key] extends Callable ? never : Key]: Plain<E[Key]>;
};

/** What `toPlain` makes of an error of type `E`. */
export type Plain<E> = unknown extends E
  ? E
  : E extends string | number | bigint | boolean | null | undefined | Date | RegExp | ArrayBuffer | ArrayBufferView
    ? E
    : E extends Tagged<string>
      ? PlainFields<E, "stack">
      : E extends Error
        ? E extends { _tag: infer Tag }
          ? PlainError & { readonly _tag: Tag }
          : PlainError
        : E extends readonly unknown[]
          ? { [Index in keyof E]: Plain<E[Index]> }
          : E extends ReadonlyMap<infer Key, infer Value>
            ? Map<Plain<Key>, Plain<Value>>
            : E extends ReadonlySet<infer Item>
              ? Set<Plain<Item>>
              : E extends { toJSON(): infer Json }
                ? Plain<Json>
                : PlainFields<E>;

const sharedKeys = ["name", "message", "_tag", "code", "cause"];

function fields(entries: [key: string, value: unknown][]): Parts {
  return [
    entries.map(([, value]) => value),
    (copies) =>
      Object.fromEntries(entries.flatMap(([key], index) => (copies[index] === undefined ? [] : [[key, copies[index]]]))),
  ];
}

// A validator's own fields can hold the whole input, passwords included.
function plainIssue(issue: SchemaIssue): SchemaIssue {
  return { message: issue.message, path: issue.path && pathOf(issue) };
}

function partsOfError(source: Error): Parts {
  // Only a TaggedError and mon's own errors have the brand. The fields of any other error can hold credentials.
  const ownKeys = Symbol.for("mon.error") in source ? Object.keys(source).filter((key) => key !== "stack") : [];
  const read = (key: string): unknown =>
    key === "issues" && source instanceof SchemaError ? source.issues?.map(plainIssue) : Reflect.get(source, key);
  return fields([...new Set([...sharedKeys, ...ownKeys])].map((key) => [key, read(key)]));
}

// Kinds are told by their tag, which holds across realms; that is also what makes the casts sound.
function partsOf(source: object): Parts {
  if (isError(source)) return partsOfError(source);
  if (Array.isArray(source)) return [source, (copies) => copies];
  const kind = {}.toString.call(source).slice("[object ".length, -1);
  if (["Date", "RegExp", "ArrayBuffer"].includes(kind) || ArrayBuffer.isView(source)) return [[], () => source];
  if (kind === "Set") return [[...(source as Set<unknown>)], (copies) => new Set(copies)];
  if (kind === "Map") return [[...(source as Map<unknown, unknown>)], (copies) => new Map(copies as [unknown, unknown][])];
  const json = "toJSON" in source && typeof source.toJSON === "function" ? (source.toJSON as () => unknown)() : source;
  return json === source ? fields(Object.entries(source)) : [[json], ([copy]) => copy];
}

/** Revives a plain shape, such as parsed JSON, and throws a `TypeError` if it is none. What it holds is not checked. */
export function from<R extends PlainResult>(plain: R): Result<ValueOf<R>, ErrorOf<R>>;
export function from<T, E = Error>(plain: PlainResult<T, E>): Result<T, E>;
export function from(value: unknown): Result<unknown, unknown>;
export function from(value: unknown): unknown {
  return requireResult(value, "Result.from");
}

/**
 * Makes a plain object for JSON and `structuredClone`; `from` revives it. A value is left as it is. Every `Error` on the error side
 * becomes its `name`, `message`, `_tag`, `code` and `cause`, with the fields of a TaggedError or of mon's own errors, and no stack.
 *
 * @example
 * toPlain(error(new RangeError("too far"))); // { ok: false, error: { name: "RangeError", message: "too far" } }
 */
export function toPlain<R extends PlainResult>(result: R): PlainResult<ValueOf<R>, Plain<ErrorOf<R>>>;
export function toPlain(source: unknown): PlainResult {
  const result = requireResult(source, "Result.toPlain");
  return result.ok ? { ok: true, value: result.value } : { ok: false, error: copyDeep(result.error, partsOf) };
}
