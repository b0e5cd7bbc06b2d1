import type { Erased, ErrorOf, Maybe, PlainResult, Result, ValueOf } from "@mon/core";
import { defineSides } from "./sides.js";

/** A value of one of two types. Testing `side`, `isLeft()` or `isRight()` narrows it. */
export type Either<L, R> = Left<L> | Right<R>;

/** The Either that holds a value of the first type. */
export interface Left<out L> extends EitherMethods {
  /** Says which side holds the value. */
  readonly side: "left";
  /** What this Either holds. */
  readonly value: L;
}

/** The Either that holds a value of the second type. */
export interface Right<out R> extends EitherMethods {
  /** Says which side holds the value. */
  readonly side: "right";
  /** What this Either holds. */
  readonly value: R;
}

/** An Either without its methods, as JSON carries it. A `flatMap` callback may return one. */
export type PlainEither<L = unknown, R = unknown> =
  { readonly side: "left"; readonly value: L } | { readonly side: "right"; readonly value: R };

/** The left type of the Either `E`. */
export type LeftOf<E> = E extends { side: "left"; value: infer L } ? L : never;

/** The right type of the Either `E`. */
export type RightOf<E> = E extends { side: "right"; value: infer R } ? R : never;

/** The methods of an Either. They read their types from `this`, so they can be called on any union of Eithers. */
export interface EitherMethods {
  /** Tells whether the value is on the left. */
  isLeft(): this is { readonly side: "left" };
  /** Tells whether the value is on the right. */
  isRight(): this is { readonly side: "right" };
  /** Returns what the handler for this side returns. */
  match<E, A, B>(this: E, onLeft: (value: LeftOf<E>) => A, onRight: (value: RightOf<E>) => B): A | B;
  /** Another name for `match`. */
  fold: EitherMethods["match"];
  /** Transforms a left value. A throw reaches the caller. */
  mapLeft<E, U>(this: E, f: (value: LeftOf<E>) => U): Either<U, RightOf<E>>;
  /** Transforms a right value. A throw reaches the caller. */
  mapRight<E, U>(this: E, f: (value: RightOf<E>) => U): Either<LeftOf<E>, U>;
  /** Another name for `mapRight`. */
  map: EitherMethods["mapRight"];
  /** Continues a left value with the Either that `f` returns. The right types add up to a union. */
  flatMapLeft<E, N extends PlainEither>(this: E, f: (value: LeftOf<E>) => N): Either<LeftOf<N>, RightOf<E> | RightOf<N>>;
  /** Continues a right value with the Either that `f` returns. The left types add up to a union. */
  flatMapRight<E, N extends PlainEither>(this: E, f: (value: RightOf<E>) => N): Either<LeftOf<E> | LeftOf<N>, RightOf<N>>;
  /** Another name for `flatMapRight`. */
  flatMap: EitherMethods["flatMapRight"];
  /** Gives the left value as a Maybe. It is Nothing for a Right, and also where the value is `null` or `undefined`. */
  getLeft<E>(this: E): Maybe<NonNullable<LeftOf<E>>>;
  /** Gives the right value as a Maybe. It is Nothing for a Left, and also where the value is `null` or `undefined`. */
  getRight<E>(this: E): Maybe<NonNullable<RightOf<E>>>;
  /** Moves the value to the other side. */
  swap<E>(this: E): Either<RightOf<E>, LeftOf<E>>;
  /** Gives a Result with a right value as its value, or a left value as its error. */
  toResult<E>(this: E): Result<RightOf<E>, LeftOf<E>>;
}

/**
 * Makes Eithers: values of one of two types, neither of which has to be a failure.
 *
 * @example
 * Either.right(2).map((n) => n * 2); // Either.right(4)
 */
// The factories are written without types, and the type tests hold them to these.
export const Either = /* @__PURE__ */ defineSides() satisfies { left(value: unknown): Erased<EitherMethods> } as unknown as {
  /** Puts a value on the left. */
  readonly left: <L>(value: L) => Either<L, never>;
  /** Puts a value on the right. */
  readonly right: <R>(value: R) => Either<never, R>;
  /** Puts a Result's value on the right, or its error on the left. The plain shape of a Result will do. */
  readonly fromResult: <R extends PlainResult>(result: R) => Either<ErrorOf<R>, ValueOf<R>>;
};
