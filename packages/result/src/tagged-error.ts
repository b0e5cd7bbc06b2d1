import { refuse, type Tagged } from "@mon/core";

type NoFields = Record<never, never>;
type FreeFields = object & { _tag?: never; name?: never; stack?: never };
type Given<Fields> = Fields & { readonly message?: string | undefined; readonly cause?: unknown };

/** The base class that `TaggedError` makes. Its type argument lists the fields, which cannot be `_tag`, `name` or `stack`. */
export interface TaggedErrorClass<Tag extends string> {
  new <Fields extends FreeFields = NoFields>(
    ...fields: NoFields extends Fields ? [fields?: Given<Fields>] : [fields: Given<Fields>]
  ): Tagged<Tag> & Readonly<Fields>;
}

const setByTheClass = ["_tag", "name", "stack", "message", "cause"];

/**
 * Makes the base class of an `Error` that has a tag, as `_tag` and `name`, and fields. `message` and `cause` among the fields are
 * used as such.
 *
 * @example
 * class NotFound extends TaggedError("NotFound")<{ id: string }> {}
 * new NotFound({ id: "7" }).id; // "7"
 */
export function TaggedError<Tag extends string>(tag: Tag): TaggedErrorClass<Tag>;
export function TaggedError(tag: string): unknown {
  if (typeof tag !== "string") refuse("a tag string", tag, "TaggedError");

  class Base extends Error {
    readonly _tag = tag;

    constructor(fields: { message?: string; cause?: unknown } = {}) {
      if (Object(fields) !== fields) refuse("its fields as an object", fields, tag);
      super(fields.message, fields);
      for (const [key, value] of Object.entries(fields)) {
        if (setByTheClass.includes(key)) continue;
        // Assigning would turn a `__proto__` field into the prototype.
        Object.defineProperty(this, key, { value, enumerable: true, writable: true, configurable: true });
      }
    }
  }
  // The brand tells `toPlain` that the fields were chosen by the program and may be sent.
  Object.assign(Base.prototype, { name: tag, [Symbol.for("mon.error")]: true });
  return Object.defineProperty(Base, "name", { value: tag });
}
