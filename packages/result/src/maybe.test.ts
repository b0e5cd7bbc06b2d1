import { maybe } from "@mon/core";
import { expect, it } from "vitest";
import { error, flatMapMaybe, fromMaybe, invert, ok, toMaybe } from "./index.js";

const nothing = maybe(undefined);
const never = () => expect.unreachable();

it("makes an error in fromMaybe only for Nothing", () => {
  expect(fromMaybe(maybe(0), never)).toEqual(ok(0));
  expect(fromMaybe({ present: false }, () => "none")).toEqual(error("none"));
});

it("gives Nothing in toMaybe for an error or an absent value", () => {
  expect([ok(0), ok(null), error("late")].map(toMaybe)).toEqual([maybe(0), nothing, nothing]);
});

it("inverts a Maybe of a Result", () => {
  const sources = [maybe(ok(1)), maybe(error("late")), maybe(ok(null)), nothing];
  expect(sources.map(invert)).toEqual([ok(maybe(1)), error("late"), ok(nothing), ok(nothing)]);
});

it("hands flatMapMaybe's callback the whole Maybe, Nothing too", () => {
  expect(flatMapMaybe(ok(maybe(1)), (value) => ok(value.orElse(7)))).toEqual(ok(1));
  expect(flatMapMaybe({ ok: true, value: { present: false } }, (value) => ok(value.orElse(7)))).toEqual(ok(7));
  expect(flatMapMaybe(error("late"), never)).toEqual(error("late"));
});

it("names an input of the wrong kind", () => {
  expect(() => fromMaybe(7 as never, never)).toThrow("Result.fromMaybe: expected a Maybe, got 7");
  expect(() => toMaybe(new Response() as never)).toThrow("Result.toMaybe: expected a Result, got a Response");
  expect(() => invert(maybe(7) as never)).toThrow("Result.invert: expected a Result, got 7");
});
