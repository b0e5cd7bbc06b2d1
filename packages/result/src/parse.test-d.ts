import { AsyncResult, Result, type SchemaError } from "@mon/result";
import { type } from "arktype";
import * as v from "valibot";
import { expectTypeOf, it } from "vitest";
import { z } from "zod";

type Parsed = Result<{ port: number }, SchemaError>;

it("infers the output of zod, valibot and arktype", () => {
  expectTypeOf(Result.parse(z.object({ port: z.string().transform(Number) }), {})).toEqualTypeOf<Parsed>();
  expectTypeOf(Result.parse(v.object({ port: v.number() }), {})).toEqualTypeOf<Parsed>();
  expectTypeOf(Result.parse(type({ port: "number" }), {})).toEqualTypeOf<Parsed>();
  expectTypeOf(AsyncResult.parse(z.string(), "")).toEqualTypeOf<AsyncResult<string, SchemaError>>();
});

it("infers the output of a hand-written schema, which declares no types", () => {
  const validate = (input: unknown) => (typeof input === "number" ? { value: input } : { issues: [{ message: "no number" }] });
  const schema = { "~standard": { version: 1, vendor: "own", validate } };
  expectTypeOf(Result.parse(schema, 1)).toEqualTypeOf<Result<number, SchemaError>>();
});

it("keeps the output's type parameter in generic code", () => {
  const read = <T>(schema: z.ZodType<T>): Result<T, SchemaError> => Result.parse(schema, 1);
});

it("refuses what is no schema", () => {
  // @ts-expect-error it has no ~standard
  Result.parse({ parse: Number }, 1);
});
