import { defineError, error, isPlain, isResult, ok, refuse, requireSync, type Result, type Tagged } from "@mon/core";

/** One thing that a validator found wrong. The validator may add fields of its own. */
export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Verdict<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

/** A validator that follows Standard Schema, as those of zod, valibot and arktype do. */
export interface StandardSchema<T = unknown> {
  readonly "~standard": { readonly validate: (input: unknown) => Verdict<T> | PromiseLike<Verdict<T>> };
}

type Accepted<V> = V extends { readonly value: infer T; readonly issues?: undefined } ? T : never;

/** The type of what the schema `S` gives for a valid input. */
export type SchemaOutput<S extends StandardSchema> = S["~standard"] extends { readonly types?: infer Types }
  ? NonNullable<Types> extends { readonly output: infer T }
    ? T
    : Accepted<Awaited<ReturnType<S["~standard"]["validate"]>>>
  : Accepted<Awaited<ReturnType<S["~standard"]["validate"]>>>;

/** An input did not fit its schema. */
export interface SchemaError extends Tagged<"SchemaError"> {
  /** What is wrong, as the validator reported it. */
  readonly issues: readonly SchemaIssue[];
}
/** An input did not fit its schema. `issues` says how. */
export const SchemaError = /* @__PURE__ */ defineError<SchemaError>("SchemaError");

/** Gives the keys that lead to an issue, in a form that JSON can carry. */
export function pathOf(issue: SchemaIssue): (string | number)[] {
  return Array.from(issue.path ?? [], (segment) => {
    const key = typeof segment === "object" && segment ? segment.key : segment;
    return typeof key === "number" ? key : String(key);
  });
}

/** Runs a schema's validator. */
export function check(
  operation: string,
  schema: StandardSchema,
  input: unknown,
): Verdict<unknown> | PromiseLike<Verdict<unknown>> {
  const standard = schema?.["~standard"];
  return typeof standard?.validate === "function" ? standard.validate(input) : refuse("a Standard Schema", schema, operation);
}

// Anything else has no `issues`, and would pass for a success. A validator's own class, such as arktype's, is known by its fields.
const isVerdict = (answer: unknown): boolean =>
  isPlain(answer) || (!isResult(answer) && ["value", "issues"].some((key) => key in Object(answer)));

/** Turns what a validator said into a Result. */
export function fromVerdict(verdict: Verdict<unknown>): Result<unknown, SchemaError> {
  if (!isVerdict(verdict)) refuse("the schema to give { value } or { issues }", verdict, "parse");
  if (!verdict.issues) return ok(verdict.value);
  const issues = [...verdict.issues];
  return error(new SchemaError(summarise(issues), { issues }));
}

// One large input can have thousands of issues, and the message goes to logs.
function summarise(issues: readonly SchemaIssue[]): string {
  const shown = issues.slice(0, 3).map((issue) => {
    const path = pathOf(issue).join(".");
    return path ? `${path}: ${issue.message}` : issue.message;
  });
  if (issues.length > shown.length) shown.push(`and ${issues.length - shown.length} more`);
  return shown.join("; ");
}

/**
 * Checks an input with any Standard Schema validator, and gives its output or a `SchemaError`. An async schema throws a
 * `TypeError`: use `AsyncResult.parse`.
 *
 * @example
 * parse(z.object({ port: z.number() }), { port: 80 }); // ok({ port: 80 })
 */
export function parse<S extends StandardSchema>(schema: S, input: unknown): Result<SchemaOutput<S>, SchemaError>;
export function parse(schema: StandardSchema, input: unknown): Result<unknown, SchemaError> {
  // `requireSync` throws for a promise.
  return fromVerdict(requireSync(check("Result.parse", schema, input), "AsyncResult.parse", "Result.parse") as Verdict<unknown>);
}
