import { type } from "arktype";
import * as v from "valibot";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { AsyncResult, ok, Result, SchemaError } from "./index.js";

const schemas = {
  zod: z.object({ user: z.object({ age: z.string().transform(Number) }) }),
  valibot: v.object({ user: v.object({ age: v.pipe(v.string(), v.transform(Number)) }) }),
  arktype: type({ user: { age: "string.numeric.parse" } }),
};
const invalid = { user: { age: false }, password: "hunter2" };

describe.each(Object.entries(schemas))("with %s", (_name, schema) => {
  it("gives the schema's output", async () => {
    expect(Result.parse(schema, { user: { age: "36" } })).toEqual(ok({ user: { age: 36 } }));
    expect(await AsyncResult.parse(schema, { user: { age: "36" } })).toEqual(ok({ user: { age: 36 } }));
  });

  it("fails with a SchemaError that holds the issues and names the path", async () => {
    for (const result of [Result.parse(schema, invalid), await AsyncResult.parse(schema, invalid)]) {
      const failure = result.match(expect.unreachable, (error) => error);
      expect(failure).toBeInstanceOf(SchemaError);
      expect(failure.issues).toHaveLength(1);
      expect(failure.message).toBe(`user.age: ${failure.issues[0]?.message}`);
    }
  });

  it("sends only each issue's message and path, and none of the input", () => {
    const plain = Result.toPlain(Result.parse(schema, invalid));
    const issues = [{ message: expect.any(String), path: ["user", "age"] }];
    expect(structuredClone(plain)).toEqual({
      ok: false,
      error: { _tag: "SchemaError", name: "SchemaError", message: expect.any(String), issues },
    });
    expect(JSON.stringify(plain)).not.toContain("hunter2");
  });
});

const isFree = async (name: string) => name !== "ada";

describe.each([
  ["zod", z.string().refine(isFree, "taken")],
  ["valibot", v.pipeAsync(v.string(), v.checkAsync(isFree, "taken"))],
])("an async schema of %s", (_name, schema) => {
  it("makes Result.parse throw a TypeError that names AsyncResult.parse", () => {
    expect(() => Result.parse(schema, "ada")).toThrow(TypeError);
    expect(() => Result.parse(schema, "ada")).toThrow(/use AsyncResult\.parse/);
  });

  it("is awaited by AsyncResult.parse", async () => {
    expect(await AsyncResult.parse(schema, "grace")).toEqual(ok("grace"));
    expect(await AsyncResult.parse(schema, "ada").orElseGet((error) => error.message)).toBe("taken");
  });
});

it("keeps the message short however many issues there are", () => {
  const failure = Result.parse(z.array(z.string("no text")), Array(100).fill(0)).match(expect.unreachable, (error) => error);
  expect(failure.message).toBe("0: no text; 1: no text; 2: no text; and 97 more");
  expect(failure.issues).toHaveLength(100);
});

it("lets a validator's throw reach the caller", async () => {
  const broken = { "~standard": { validate: () => JSON.parse("{") } };
  expect(() => Result.parse(broken, 1)).toThrow(SyntaxError);
  await expect(AsyncResult.parse(broken, 1)).rejects.toThrow(SyntaxError);
});

it("names what is no schema", () => {
  expect(() => Result.parse(undefined as never, 1)).toThrow("Result.parse: expected a Standard Schema, got undefined");
});

it.each([false, undefined, Result.error("bad"), ok(1)])("refuses %o as a schema's answer", async (answer) => {
  const schema = { "~standard": { validate: () => answer as never } };
  const refusal = /^parse: expected the schema to give \{ value \} or \{ issues \}, got /;

  expect(() => Result.parse(schema, 1)).toThrow(refusal);
  await expect(AsyncResult.parse(schema, 1)).rejects.toThrow(refusal);
});
