import { type Callback, checkFunction, error, isPlain, maybe, ok, refuse, requireResult } from "@mon/core";

/** Makes the two variants and gives their factories. Types are erased here: `EitherMethods` states them. */
export function defineSides() {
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
      return this.isLeft()
        ? checkFunction("Either.match", onLeft)(this.value)
        : checkFunction("Either.match", onRight)(this.value);
    }
    fold(onLeft: Callback, onRight: Callback) {
      return this.match(onLeft, onRight);
    }
    mapLeft(f: Callback): unknown {
      return this.isLeft() ? left(checkFunction("Either.mapLeft", f)(this.value)) : this;
    }
    mapRight(f: Callback): unknown {
      return this.isRight() ? right(checkFunction("Either.mapRight", f)(this.value)) : this;
    }
    map(f: Callback) {
      return this.mapRight(f);
    }
    flatMapLeft(f: Callback) {
      return this.isLeft() ? asEither(checkFunction("Either.flatMapLeft", f)(this.value), "Either.flatMapLeft") : this;
    }
    flatMapRight(f: Callback) {
      return this.isRight() ? asEither(checkFunction("Either.flatMapRight", f)(this.value), "Either.flatMapRight") : this;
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
    swap(): unknown {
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

  // Both variants have these members through their prototype. `either.ts` checks them against the interface.
  type Members = Record<keyof Methods & string, unknown>;
  const left = (value: unknown) => new Left(value) as unknown as Members;
  const right = (value: unknown) => new Right(value) as unknown as Members;
  const asEither = (value: unknown, operation: string): unknown => {
    // Reading the brand is safe on every value but an absent one.
    if ((value as Methods | undefined)?.[brand]) return value;
    if (isPlain(value) && value.side === "left") return left(value.value);
    if (isPlain(value) && value.side === "right") return right(value.value);
    return refuse("an Either", value, operation);
  };
  return { left, right, fromResult: (result: unknown) => requireResult(result, "Either.fromResult").match(right, left) };
}
