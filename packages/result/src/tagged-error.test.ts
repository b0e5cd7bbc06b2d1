import assert from "node:assert";
import { expect, it } from "vitest";
import { error, NoSuchElementError, ok, TaggedError } from "./index.js";

class NotFound extends TaggedError("NotFound")<{ id: string }> {}
class Denied extends TaggedError("Denied") {}

it("makes a real Error with _tag, name and the given fields", () => {
  const made = new NotFound({ id: "7" });
  expect(made).toBeInstanceOf(Error);
  expect([made.name, made.message, "cause" in made]).toEqual(["NotFound", "", false]);
  expect({ ...made }).toEqual({ _tag: "NotFound", id: "7" });
  expect(new Denied()._tag).toBe("Denied");
});

it("uses message and cause as such", () => {
  const made = new NotFound({ id: "7", message: "no such user", cause: 404 });
  expect(made.stack?.split("\n")[0]).toBe("NotFound: no such user");
  expect([made.cause, Object.keys(made)]).toEqual([404, ["_tag", "id"]]);
});

it("lets a subclass compute its message", () => {
  class Late extends TaggedError("Late")<{ minutes: number }> {
    override get message() {
      return `${this.minutes} minutes late`;
    }
  }
  expect(new Late({ minutes: 5 }).message).toBe("5 minutes late");
});

it("takes __proto__ as data, and lets no field replace the tag", () => {
  const made = new NotFound(JSON.parse('{"__proto__":{"admin":true},"_tag":"Other","name":"Other"}'));
  expect(made).toBeInstanceOf(NotFound);
  expect(made.name).toBe("NotFound");
  expect(JSON.stringify(made)).toBe('{"_tag":"NotFound","__proto__":{"admin":true}}');
});

it("is matched by its tag or its class, and is not one of mon's errors of the same tag", () => {
  const failed = error<NotFound | Denied>(new Denied());
  expect([failed.recover("Denied", () => ok(1)), failed.recover(Denied, () => ok(1))]).toEqual([ok(1), ok(1)]);
  expect(failed.recover(NotFound, () => ok(1))).toBe(failed);
  expect(new (TaggedError("NoSuchElementError"))()).not.toBeInstanceOf(NoSuchElementError);
});

it("compares by its fields", () => {
  assert.deepStrictEqual(error(new NotFound({ id: "7" })), error(new NotFound({ id: "7" })));
  expect(error(new NotFound({ id: "7" }))).toEqual(error(new NotFound({ id: "7" })));
  expect(error(new NotFound({ id: "7" }))).not.toEqual(error(new NotFound({ id: "8" })));
});

it("names a tag or fields of the wrong kind", () => {
  expect(() => TaggedError(undefined as never)).toThrow("TaggedError: expected a tag string, got undefined");
  expect(() => new Denied("not yours" as never)).toThrow('Denied: expected its fields as an object, got "not yours"');
});
