import { isError, type Sync } from "./capture.js";
import { refuse } from "./describe.js";

/** `Error` or a subclass of it, whose instances are `C`. */
export type ClassOf<C> = abstract new (...args: never) => C;

/** Picks errors: an `Error` class, a tag (compared with `_tag`, or where there is none with `name`), or a predicate. */
export type Matcher<E = Error> = string | ClassOf<Error> | ((error: E) => unknown);

/** Refuses, at compile time, a matcher that is an async predicate: write `matcher: M & SyncMatcher<M>`. */
export type SyncMatcher<M, Hint extends string = "use AsyncResult"> = Sync<
  M extends (error: never) => infer Answer ? Answer : never,
  Hint
>;

type TagOf<E> = E extends { _tag: infer Tag } ? Tag : E extends { name: infer Name } ? Name : string;
type SurelyTagged<E, Tag> = E extends unknown ? ([TagOf<E>] extends [Tag] ? E : never) : never;
type PerhapsTagged<E, Tag> = E extends unknown ? (Tag extends TagOf<E> ? E : never) : never;
type WithTag<E, Tag> = [SurelyTagged<E, Tag>] extends [never] ? PerhapsTagged<E, Tag> : SurelyTagged<E, Tag>;

/** The errors among `E` that the matcher `M` hands to its callback. */
export type Matched<E, M> = M extends string
  ? WithTag<E, M>
  : M extends ClassOf<infer C>
    ? C
    : M extends ((error: E) => error is infer Guarded extends E)
      ? Guarded
      : E;

/** The errors among `E` that can get past the matcher `M`. Only a literal tag rules any out. */
export type Unmatched<E, M> = M extends string
  ? string extends M
    ? E
    : E extends unknown
      ? [TagOf<E>] extends [M]
        ? never
        : E
      : never
  : E;

/** Tells an `Error` class, of any realm, from any other function. */
export const isErrorClass = (candidate: object): candidate is ClassOf<Error> =>
  // An arrow function has no prototype, and that of any other predicate has no `message`.
  "message" in Object((candidate as { prototype?: unknown }).prototype);

/**
 * Tells whether a matcher picks an error. A predicate's answer is given as it is, so that an async one can be awaited.
 *
 * @example
 * matches("RangeError", new RangeError("too far")); // true
 */
export const matches = <E>(matcher: Matcher<E>, error: E, operation?: string): unknown => {
  // An error can be any value; one without these fields has no tag.
  type Named = { _tag?: unknown; name?: unknown } | undefined;
  if (typeof matcher === "string") return ((error as Named)?._tag ?? (error as Named)?.name) === matcher;
  if (typeof matcher !== "function") refuse("a matcher: a tag, an Error class or a predicate", matcher, operation);
  if (matcher === Error) return isError(error);
  return isErrorClass(matcher) ? error instanceof matcher : matcher(error);
};
