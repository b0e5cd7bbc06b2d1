import { orderingOf } from "./primitive.js";

/**
 * A box around a `T`, which the compiler tells from other boxes by `Tag`. The tag does not exist at run time.
 *
 * @example
 * interface PhoneNumber extends Wrapper<string, "PhoneNumber"> {}
 */
export interface Wrapper<out T, out Tag extends string> {
  /** Exists for the compiler only. */
  readonly "~wrapper": Tag;
  /** Returns the wrapped value. */
  value(): T;
}

// The name is set apart from the source, so that `console.log` shows it after bundling and minifying too.
const Box = /* @__PURE__ */ (() =>
  Object.defineProperty(
    class implements Pick<Wrapper<unknown, string>, "value"> {
      constructor(readonly item: unknown) {}

      value() {
        return this.item;
      }
      // The compiler allows `<` between two wrappers, and that would otherwise always be false.
      [Symbol.toPrimitive](hint: string) {
        return (hint === "number" ? orderingOf(this.item) : undefined) ?? this.toString();
      }
    },
    "name",
    { value: "Wrapper" },
  ))();

/**
 * Makes wrappers.
 *
 * @example
 * Wrapper.of<PhoneNumber>("555").value(); // "555"
 */
export const Wrapper = {
  /** Wraps a value as a `W`, which is named or comes from the context. */
  of<W extends Wrapper<unknown, string>>(value: ReturnType<W["value"]>): W {
    // All that a wrapper's type adds is its tag, which nothing reads.
    return new Box(value) as unknown as W;
  },
};
