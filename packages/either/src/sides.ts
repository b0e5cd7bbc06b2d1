import { asResult, error, isPlain, maybe, ok, refuse } from "@mon/core";

type Callback = (value: unknown) => unknown;

/** Makes the two variants and gives their factories. Types are erased here: `EitherMethods` states them. */
export function defineSides(): Record<"left" | "right" | "fromResult", Callback> {
  const brand = Symbol.for("mon.either");

  abstract class Methods {
    declare side: "left" | "right";
    declare value: unknown;

    get [brand]() {
      return true;
    }
    isLeft() {
      return this.side === "left";
    }
    isRight() {
      return this.side === "right";
    }
    match(onLeft: Callback, onRight: Callback) {
      return this.isLeft() ? onLeft(this.value) : onRight(this.value);
    }
    fold(onLeft: Callback, onRight: Callback) {
      return this.match(onLeft, onRight);
    }
    mapLeft(f: Callback) {
      return this.isLeft() ? left(f(this.value)) : this;
    }
    mapRight(f: Callback) {
      return this.isRight() ? right(f(this.value)) : this;
    }
    map(f: Callback) {
      return this.mapRight(f);
    }
    flatMapLeft(f: Callback) {
      return this.isLeft() ? asEither(f(this.value)) : this;
    }
    flatMapRight(f: Callback) {
      return this.isRight() ? asEither(f(this.value)) : this;
    }
    flatMap(f: Callback) {
      return this.flatMapRight(f);
    }
    getLeft() {
      return maybe(this.isLeft() ? this.value : undefined);
    }
    getRight() {
      return maybe(this.isRight() ? this.value : undefined);
    }
    swap() {
      return this.match(right, left);
    }
    toResult() {
      return this.match(error, ok);
    }
  }

  // The variants get their methods without `extends`, which saves a `super()` call on every step.
  class Left {
    declare side: "left";
    declare value: unknown;
    constructor(value: unknown) {
      this.side = "left";
      this.value = value;
    }
  }
  class Right {
    declare side: "right";
    declare value: unknown;
    constructor(value: unknown) {
      this.side = "right";
      this.value = value;
    }
  }
  Object.setPrototypeOf(Left.prototype, Methods.prototype);
  Object.setPrototypeOf(Right.prototype, Methods.prototype);

  const left = (value: unknown): unknown => new Left(value);
  const right = (value: unknown): unknown => new Right(value);
  const asEither = (value: unknown): unknown => {
    // Reading the brand is safe on every value but an absent one.
    if ((value as Methods | undefined)?.[brand]) return value;
    if (isPlain(value) && value.side === "left") return left(value.value);
    if (isPlain(value) && value.side === "right") return right(value.value);
    return refuse("an Either", value);
  };
  return { left, right, fromResult: (result) => asResult(result).match(right, left) };
}
