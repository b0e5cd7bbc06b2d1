import { checkFunction, error, ok, passes, type Result, show } from "@mon/core";

/** What marks a `Newtype`. Neither field exists at run time. */
export interface NewtypeBrand<out T, in Tag extends string> {
  /** The representation. */
  readonly "~raw": T;
  /** The tags, as keys, so that a newtype of a newtype has both. */
  readonly "~tags": { readonly [Key in Tag]: true };
}

/**
 * A `T` that the compiler tells from other `T`s by `Tag`. At run time it is the bare value.
 *
 * @example
 * type Email = Newtype<string, "Email">;
 */
export type Newtype<T, Tag extends string> = T & NewtypeBrand<T, Tag>;

/** The type that the newtype `N` is made from. */
export type RawOf<N extends NewtypeBrand<unknown, never>> = N["~raw"];

/** The ways into the newtype `N`. None needs its receiver, so each can be passed as a callback. */
export interface NewtypeFactory<N extends NewtypeBrand<unknown, never>> {
  /** Returns `raw` as an `N`, or throws a `TypeError` if it is invalid. */
  readonly of: (raw: RawOf<N>) => N;
  /** Gives `raw` as an `N`, or fails with the `TypeError` that `of` would throw. */
  readonly parse: (raw: RawOf<N>) => Result<N, TypeError>;
  /** Tells whether `raw` is valid, and narrows it. */
  readonly is: (raw: RawOf<N>) => raw is N;
}

/**
 * Makes the `of`, `parse` and `is` of a newtype. Without `isValid` every value passes; a throw in it reaches the caller.
 *
 * @example
 * const Email = newtype<Email>((raw) => raw.includes("@"));
 * Email.parse("nobody").ok; // false
 */
export function newtype<N extends NewtypeBrand<unknown, never>>(
  isValid: (raw: RawOf<N>) => boolean = () => true,
): NewtypeFactory<N> {
  checkFunction("newtype", isValid);

  const is = (raw: RawOf<N>): raw is N => passes("newtype", isValid(raw), "isValid cannot be async");
  const invalid = (raw: unknown) => new TypeError(`newtype: expected a value that passes its check, got ${show(raw)}`);

  return {
    is,
    of(raw) {
      if (is(raw)) return raw;
      throw invalid(raw);
    },
    parse: (raw) => (is(raw) ? ok(raw) : error(invalid(raw))),
  };
}
