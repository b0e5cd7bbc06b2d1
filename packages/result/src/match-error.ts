import { type Callback, describe, refuse } from "@mon/core";

type TagsOf<E> = E extends { _tag: infer Tag extends string } ? (string extends Tag ? never : Tag) : never;

// The members that may carry, at run time, a tag that their type does not show.
type Open<E> = unknown extends E ? E : E extends object ? ([TagsOf<E>] extends [never] ? E : never) : never;

type WithTag<E, Tag> = E extends unknown ? (Tag extends TagsOf<E> ? E : never) : never;
type Rest<E, Keys> = E extends { _tag: Exclude<Keys, "_"> } ? never : E;

type Handlers<E, Keys extends PropertyKey> = {
  [Key in Keys]: Key extends "_"
    ? (error: Rest<E, Keys>) => unknown
    : Key extends TagsOf<E>
      ? (error: WithTag<E, Key>) => unknown
      : [Open<E>] extends [never]
        ? "no error has this tag"
        : (error: Open<E> & { readonly _tag: Key }) => unknown;
};

type Needed<E> = E extends unknown ? ([TagsOf<E>] extends [never] ? "_" : TagsOf<E>) : never;

// It is `unknown` when nothing is missing, as even an empty record would hide the handlers' parameter types from TypeScript 5.4.
type Demanded<E, Keys> = "_" extends Keys
  ? unknown
  : [Needed<E>] extends [Keys]
    ? unknown
    : Record<Exclude<Needed<E>, Keys>, "a handler">;

type Untagged<E> = E extends unknown ? ([TagsOf<E>] extends [never] ? E : never) : never;

type TagHandlers<E, Keys extends PropertyKey> = {
  [Key in Keys]: Key extends TagsOf<E> ? (error: WithTag<E, Key>) => unknown : "no error has this tag";
};

type DemandedTags<E, Keys> = [TagsOf<E>] extends [Keys] ? unknown : Record<Exclude<TagsOf<E>, Keys>, "a handler">;

type Handler = (error: never) => unknown;

type Returned<F> = F extends (error: never) => infer R ? R : never;

/**
 * Calls the handler named by an error's `_tag`, for plain data too. `_` takes the rest, and the compiler demands it unless every
 * member of the union has a handler. With no handler it throws a `TypeError` whose `cause` is the error.
 *
 * @example
 * matchError(failure, { NotFound: () => 404, _: () => 500 });
 */
export function matchError<E, Keys extends PropertyKey, Given>(
  error: E,
  handlers: Given & Handlers<E, Keys> & Demanded<E, Keys>,
): Returned<Given[keyof Given]>;
/**
 * Is the exhaustive form for a union that holds a plain `Error`: every tag needs a handler, every key must be a tag, and
 * `otherwise` gets the errors that have none.
 *
 * @example
 * matchError(failure, { NotFound: () => 404 }, () => 500);
 */
export function matchError<E, Keys extends PropertyKey = never, Given = unknown, Other = never>(
  error: E,
  handlers: Given & TagHandlers<E, Keys> & DemandedTags<E, Keys>,
  otherwise: (error: Untagged<E>) => Other,
): Returned<Given[keyof Given]> | Other;
export function matchError(error: unknown, handlers: Record<string, Handler | undefined>, otherwise?: Handler): unknown {
  if (typeof handlers !== "object" || !handlers) refuse("an object of handlers", handlers, "matchError");
  if (otherwise !== undefined && typeof otherwise !== "function") refuse("otherwise to be a function", otherwise, "matchError");
  // An error can be any value; one without the field has no tag.
  const tag = (error as { _tag?: unknown } | null | undefined)?._tag;
  const tagged = typeof tag === "string";
  const handler = (tagged && Object.hasOwn(handlers, tag) && handlers[tag]) || otherwise || handlers._;
  // The signatures above have given each handler the errors that it takes.
  if (typeof handler === "function") return (handler as Callback)(error);
  if (handler) refuse("each handler to be a function", handler, "matchError");
  throw new TypeError(`matchError: no handler for ${describe(tagged ? tag : error)}; add one, or _ for the rest`, {
    cause: error,
  });
}
