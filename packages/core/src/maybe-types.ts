import type { Sync } from "./capture.js";

/** A value that may be missing. Testing `present`, `isJust()` or `isNothing()` narrows it. */
export type Maybe<T> = Just<T> | Nothing;

/** The Maybe that holds a value. */
export interface Just<out T> extends MaybeMethods {
  /** Tells the variants apart. */
  readonly present: true;
  /** What is there. */
  readonly value: T;
  /** Iterates over the value. */
  [Symbol.iterator](): IterableIterator<T>;
}

/** The Maybe that holds no value. */
export interface Nothing extends MaybeMethods {
  /** Tells the variants apart. */
  readonly present: false;
  /** Iterates over no element. */
  [Symbol.iterator](): IterableIterator<never>;
}

/** A Maybe without its methods, as JSON carries it. It will do wherever a Maybe is required. */
export type PlainMaybe<T = unknown> = { readonly present: true; readonly value: T } | { readonly present: false };

/** The type of the value in the Maybe `M`. */
export type JustOf<M> = M extends { present: true; value: infer T } ? T : never;

/** The methods of a Maybe. They read their types from `this`, so they can be called on any union of Maybes. */
export interface MaybeMethods {
  /** Tells whether there is a value. */
  isJust(): this is { readonly present: true };
  /** Tells whether there is no value. */
  isNothing(): this is { readonly present: false };
  /** Transforms the value. The outcome is a Just even if `f` returns `null`; see `mapNullable`. */
  map<M, U>(this: M, f: (value: JustOf<M>) => U): Maybe<U>;
  /** Transforms the value, and gives Nothing if `f` returns `null` or `undefined`. */
  mapNullable<M, U>(this: M, f: (value: JustOf<M>) => U): Maybe<NonNullable<U>>;
  /** Continues with the Maybe that `f` returns. */
  flatMap<M, N extends PlainMaybe>(this: M, f: (value: JustOf<M>) => N): Maybe<JustOf<N>>;
  /** Keeps the value if it passes the type guard, and narrows it. */
  filter<M, U extends JustOf<M>>(this: M, predicate: (value: JustOf<M>) => value is U): Maybe<U>;
  /** Keeps the value if `predicate` holds. */
  filter<M, Answer = unknown>(
    this: M,
    predicate: ((value: JustOf<M>) => Answer) & Sync<Answer, "await it first">,
  ): Maybe<JustOf<M>>;
  /** Calls `f` with the value, if there is one, and returns this Maybe. */
  peek<M>(this: M, f: (value: JustOf<M>) => unknown): Maybe<JustOf<M>>;
  /** Calls `f` if there is no value, and returns this Maybe. */
  ifNothing<M>(this: M, f: () => unknown): Maybe<JustOf<M>>;
  /** Returns what the handler for this variant returns. */
  match<M, A, B>(this: M, onJust: (value: JustOf<M>) => A, onNothing: () => B): A | B;
  /** Another name for `match`. */
  matchValue: MaybeMethods["match"];
  /** Gives this Maybe if it has a value, else the one that `f` returns. */
  or<M, N extends PlainMaybe>(this: M, f: () => N): Maybe<JustOf<M> | JustOf<N>>;
  /** Returns the value, or `fallback`. */
  orElse<M, U>(this: M, fallback: U): JustOf<M> | U;
  /** Returns the value, or what `f` returns. */
  orElseGet<M, U>(this: M, f: () => U): JustOf<M> | U;
  /** Returns the value, or throws what `makeError` returns: by default a `NoSuchElementError`. */
  orElseThrow<M>(this: M, makeError?: () => unknown): JustOf<M>;
  /** Returns the value, or `undefined`. */
  toOptional<M>(this: M): JustOf<M> | undefined;
  /** Returns an iterator of one element or none. */
  stream<M>(this: M): IterableIterator<JustOf<M>>;
}
