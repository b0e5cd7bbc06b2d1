import { inspect } from "node:util";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { TypeAlias } from "./index.js";

class StudentId extends TypeAlias<number, "StudentId"> {}
class CourseId extends TypeAlias<number, "CourseId"> {}
class Anything extends TypeAlias<unknown, "Anything"> {}

describe("a TypeAlias", () => {
  it("gives its value", () => {
    expect(new StudentId(7).getValue()).toBe(7);
  });

  it("returns from map and flatMap what the callback returns", () => {
    const course = new CourseId(1);
    expect(new StudentId(7).map((id) => id + 1)).toBe(8);
    expect(new StudentId(7).flatMap(() => course)).toBe(course);
  });

  it("equals an alias of the same class with the same item", () => {
    expect(new StudentId(7).equals(new StudentId(7))).toBe(true);
    expect(new StudentId(NaN).equals(new StudentId(NaN))).toBe(true);
    expect(new Anything(new StudentId(7)).equals(new Anything(new StudentId(7)))).toBe(true);
  });

  it("equals nothing else", () => {
    class GuestId extends StudentId {}
    for (const other of [new StudentId(8), new CourseId(7), new GuestId(7), { value: 7 }, 7, null, undefined]) {
      expect(new StudentId(7).equals(other)).toBe(false);
    }
    expect(new GuestId(7).equals(new StudentId(7))).toBe(false);
  });

  it.each([7, "seven", null, undefined, new Date(0), [1, 2], new StudentId(7), { toJSON: (key: string) => key }])(
    "turns into a string and into JSON as %s does",
    (value) => {
      expect(`${new Anything(value)}`).toBe(String(value));
      expect(JSON.stringify({ id: new Anything(value) })).toBe(JSON.stringify({ id: value }));
    },
  );

  it("is ordered by < as its value is", () => {
    const ascending = [
      [9, 10],
      [9n, 10n],
      ["10", "9"],
      [new Date(9e11), new Date(1e12)],
      [new StudentId(9), new StudentId(10)],
    ];
    for (const [low, high] of ascending) {
      expect([new Anything(low) < new Anything(high), new Anything(low) >= new Anything(high)]).toEqual([true, false]);
    }
  });

  it("is joined to a string as toString gives it", () => {
    class Pin extends TypeAlias<number, "Pin"> {
      override toString() {
        return "****";
      }
    }
    expect(["id " + new StudentId(7), "pin " + new Pin(1234), `${new Pin(1234)}`]).toEqual(["id 7", "pin ****", "****"]);
    expect(new Pin(9) < new Pin(10)).toBe(true);
  });

  it("prints its class and value, and compares by content", () => {
    expect(inspect(new StudentId(7))).toBe("StudentId { value: 7 }");
    expect(new StudentId(7)).toEqual(new StudentId(7));
    expect(new StudentId(7)).not.toEqual(new StudentId(8));
  });
});

monadLaws<StudentId>("TypeAlias", {
  of: (value) => new StudentId(value),
  flatMap: (alias, next) => alias.flatMap(next),
  map: (alias, transform) => new StudentId(alias.map(transform)),
  values: fc.integer().map((value) => new StudentId(value)),
});
