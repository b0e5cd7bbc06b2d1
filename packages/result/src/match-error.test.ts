import { expect, it } from "vitest";
import { matchError, TaggedError } from "./index.js";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
const classify = (error: unknown) => matchError(error, { NotFound: () => "tag", RangeError: () => "name", _: () => "rest" });

it("dispatches on _tag, for plain data too", () => {
  expect(matchError(new NotFound({ id: "7" }), { NotFound: (error) => error.id })).toBe("7");
  expect(classify({ _tag: "NotFound" })).toBe("tag");
});

it("gives the rest to _, whatever it is", () => {
  for (const error of [{ _tag: "Other" }, new RangeError(), "NotFound", null, undefined]) expect(classify(error)).toBe("rest");
});

it.each(["__proto__", "constructor", "toString"])("takes %s as an ordinary tag", (_tag) => {
  expect(classify({ _tag })).toBe("rest");
  expect(matchError({ _tag }, { [_tag]: () => "own", _: () => "rest" })).toBe("own");
});

it("throws a TypeError with the error as cause where there is no handler", () => {
  const error = new NotFound({ id: "7" });
  expect(() => matchError(error, {} as never)).toThrow(
    new TypeError("matchError: no handler for NotFound; add one, or _ for the rest", { cause: error }),
  );
});

it("gives otherwise the errors that have no handler", () => {
  const sort = (error: NotFound | Error) => matchError(error, { NotFound: ({ id }) => id }, (rest) => [rest]);
  const unforeseen = Object.assign(new Error(), { _tag: "toString" });

  expect(sort(new NotFound({ id: "7" }))).toBe("7");
  expect(sort(new RangeError("far"))).toEqual([new RangeError("far")]);
  expect(sort(unforeseen)).toEqual([unforeseen]);
});

it("names handlers and an otherwise of the wrong kind", () => {
  const error = new NotFound({ id: "7" });
  expect(() => matchError(error, { NotFound: () => 404 }, 500 as never)).toThrow(
    new TypeError("matchError: expected otherwise to be a function, got 500"),
  );
  expect(() => matchError(error, { NotFound: 404 } as never)).toThrow("expected each handler to be a function, got 404");
  expect(() => matchError(error, undefined as never)).toThrow("expected an object of handlers, got undefined");
});
