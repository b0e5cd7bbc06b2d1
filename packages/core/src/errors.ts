/** An error that is told apart by its tag. The readonly `name` keeps the compiler from merging it into `Error` in a union. */
export interface Tagged<Tag extends string> extends Error {
  /** What matchers and `matchError` go by. */
  readonly _tag: Tag;
  /** The same as `_tag`. */
  readonly name: Tag;
}

/** The class of one of mon's errors. `instanceof` also accepts the same error from another copy of mon. */
export interface ErrorClass<E extends Error> {
  new (message?: string, fields?: Partial<Omit<E, "_tag" | keyof Error>> & { cause?: unknown }): E;
  readonly prototype: E;
}

/**
 * Makes one of mon's error classes. Its name survives minification, and its instances are known across copies of mon
 * by their tag under `Symbol.for("mon.error")`.
 *
 * @example
 * interface BusyError extends Tagged<"BusyError"> {}
 * const BusyError = defineError<BusyError>("BusyError");
 */
export const defineError = <E extends Tagged<string>>(tag: E["_tag"], defaults?: Partial<E>): ErrorClass<E> => {
  const brand = Symbol.for("mon.error");
  // A class takes its name from the key that it is written under.
  const Class: ErrorClass<Error> = {
    [tag]: class extends Error {
      constructor(message?: string, fields?: ErrorOptions) {
        super(message, fields);
        Object.assign(this, { _tag: tag }, defaults, fields);
      }

      static override [Symbol.hasInstance](value?: Record<symbol, unknown>): boolean {
        return this === Class ? value?.[brand] === tag : super[Symbol.hasInstance](value);
      }
    },
  }[tag] as ErrorClass<Error>;
  Object.assign(Class.prototype, { name: tag, [brand]: tag });
  // The constructor assigns the tag and the fields that E adds.
  return Class as ErrorClass<E>;
};

/** A value was asked for where there is none. */
export interface NoSuchElementError extends Tagged<"NoSuchElementError"> {}
/** A value was asked for where there is none. */
export const NoSuchElementError = /* @__PURE__ */ defineError<NoSuchElementError>("NoSuchElementError");

/** Something other than an `Error` was thrown. It is the `cause`. */
export interface ThrownValueError extends Tagged<"ThrownValueError"> {
  /** `false` if the thrown value said so, which stops a `retry` that has no `when`. */
  readonly retryable?: false;
}
/** Something other than an `Error` was thrown. It is the `cause`. */
export const ThrownValueError = /* @__PURE__ */ defineError<ThrownValueError>("ThrownValueError");

/** `orElseThrow()` met an error, which is the `cause`. */
export interface ErrorResultError extends Tagged<"ErrorResultError"> {}
/** `orElseThrow()` met an error, which is the `cause`. */
export const ErrorResultError = /* @__PURE__ */ defineError<ErrorResultError>("ErrorResultError");

/** `orElseThrow(ErrorClass)` met an error of another class, which is the `cause`. */
export interface UnexpectedErrorResultError extends Tagged<"UnexpectedErrorResultError"> {}
/** `orElseThrow(ErrorClass)` met an error of another class, which is the `cause`. */
export const UnexpectedErrorResultError = /* @__PURE__ */ defineError<UnexpectedErrorResultError>("UnexpectedErrorResultError");
