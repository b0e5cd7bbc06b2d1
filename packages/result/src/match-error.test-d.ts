import { matchError, type Result, TaggedError } from "@mon/result";
import { expectTypeOf, it } from "vitest";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
class Denied extends TaggedError("Denied") {}
declare const closed: NotFound | Denied;
declare const open: NotFound | Denied | Error;
declare const data: { _tag: "Late"; by: number } | "gone";
declare const anything: unknown;
declare const found: Result<number, NotFound>;

it("hands each handler its error, and unites what they return", () => {
  expectTypeOf(matchError(closed, { NotFound: (e) => [e], Denied: (e) => e })).toEqualTypeOf<NotFound[] | Denied>();
  expectTypeOf(matchError(closed, { NotFound: () => 404, Denied: () => "no" })).toEqualTypeOf<number | string>();
});

it("hands the rest to _", () => {
  expectTypeOf(matchError(closed, { NotFound: (e) => e.id, _: (e) => e })).toEqualTypeOf<string | Denied>();
  expectTypeOf(matchError(open, { NotFound: (e) => e.id, _: (e) => e })).toEqualTypeOf<string | Denied | Error>();
  expectTypeOf(matchError(data, { Late: (e) => e.by, _: (e) => [e] })).toEqualTypeOf<number | "gone"[]>();
});

it("demands _ unless every member has a handler", () => {
  // @ts-expect-error Denied is left out
  matchError(closed, { NotFound: () => 404 });
  // @ts-expect-error a plain Error has no tag
  matchError(open, { NotFound: () => 404, Denied: () => 403 });
  // @ts-expect-error a string has no tag
  matchError(data, { Late: () => 1 });
  // @ts-expect-error it may be anything
  matchError(anything, { NotFound: () => 404 });
  // @ts-expect-error there is no handler
  matchError(closed, {});
});

it("stays exhaustive after mapValue, but not after map", () => {
  found.mapValue(String).mapError((error) => matchError(error, { NotFound: () => 404 }));
  // @ts-expect-error map adds Error
  found.map(String).mapError((error) => matchError(error, { NotFound: () => 404 }));
});

it("refuses a tag that no member can have", () => {
  // @ts-expect-error a typing mistake
  matchError(closed, { NotFund: () => 404, _: () => 500 });
});

it("takes any tag where the type leaves it open", () => {
  expectTypeOf(matchError(open, { Other: (e) => [e._tag], _: () => null })).toEqualTypeOf<"Other"[] | null>();
  expectTypeOf(matchError(anything, { Other: (e) => [e._tag], _: () => null })).toEqualTypeOf<"Other"[] | null>();
});

it("takes handlers that were written beforehand", () => {
  const handlers = { NotFound: (e: NotFound) => e.id, Denied: () => 403 };
  expectTypeOf(matchError(closed, handlers)).toEqualTypeOf<string | number>();
});

it("hands otherwise the errors with no tag, and adds what it returns", () => {
  expectTypeOf(matchError(open, { NotFound: (e) => e.id, Denied: (e) => e }, (e) => [e])).toEqualTypeOf<
    string | Denied | Error[]
  >();
  expectTypeOf(matchError(data, { Late: (e) => e.by }, (e) => [e])).toEqualTypeOf<number | "gone"[]>();
  expectTypeOf(matchError(closed, { NotFound: () => 404, Denied: () => 403 }, (e) => [e])).toEqualTypeOf<number | never[]>();
  expectTypeOf(matchError(new Error(), {}, (e) => e)).toEqualTypeOf<Error>();
  expectTypeOf(matchError(anything, {}, (e) => [e])).toEqualTypeOf<unknown[]>();
});

it("demands every tag beside otherwise, and no other key", () => {
  const fallback = () => 500;
  // @ts-expect-error Denied is left out
  matchError(open, { NotFound: () => 404 }, fallback);
  // @ts-expect-error both are left out
  matchError(open, {}, fallback);
  // @ts-expect-error no member has this tag
  matchError(open, { NotFound: () => 404, Denied: () => 403, Other: () => 400 }, fallback);
  // @ts-expect-error otherwise takes the place of _
  matchError(open, { NotFound: () => 404, Denied: () => 403, _: () => 400 }, fallback);
  // @ts-expect-error _ stands in for no tag here
  matchError(open, { NotFound: () => 404, _: () => 400 }, fallback);
  const stale = { NotFound: () => 404, Denied: () => 403, Gone: () => 410 };
  // @ts-expect-error handlers that were written beforehand are held to the same
  matchError(open, stale, fallback);
});

it("stays exhaustive after map with otherwise", () => {
  const status = found.map(String).mapError((error) => matchError(error, { NotFound: (e) => e.id }, () => 500));
  expectTypeOf(status).toEqualTypeOf<Result<string, string | number>>();
});
