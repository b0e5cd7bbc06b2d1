import { type Newtype, newtype, type RawOf, type Result } from "@mon/wrapper";
import { expectTypeOf, it } from "vitest";

type Email = Newtype<string, "Email">;
type Slug = Newtype<string, "Slug">;
const Email = newtype<Email>((raw) => raw.includes("@"));
declare const text: string;

it("types of, parse and is, detached too", () => {
  const { of, parse, is } = Email;
  expectTypeOf(of).toEqualTypeOf<(raw: string) => Email>();
  expectTypeOf(parse(text)).toEqualTypeOf<Result<Email, TypeError>>();
  expectTypeOf([text].filter(is)).toEqualTypeOf<Email[]>();
  if (is(text)) expectTypeOf(text).toEqualTypeOf<Email>();
  else expectTypeOf(text).toEqualTypeOf<string>();
});

it("passes for its representation, and not the other way", () => {
  const bare: string = Email.of(text);
  // @ts-expect-error: not checked
  const email: Email = text;
  // @ts-expect-error: another tag
  const slug: Slug = Email.of(text);
  // @ts-expect-error: an email is made from a string
  Email.of(7);
});

it("makes a newtype of a newtype from the inner one", () => {
  type WorkEmail = Newtype<Email, "WorkEmail">;
  const email: Email = newtype<WorkEmail>().of(Email.of(text));
  // @ts-expect-error: it would skip the check of Email
  newtype<WorkEmail>().of(text);
  // @ts-expect-error: not every email is one
  const work: WorkEmail = email;
});

it("finds the representation of a union or an object", () => {
  expectTypeOf<RawOf<Newtype<boolean, "Flag">>>().toEqualTypeOf<boolean>();
  expectTypeOf<RawOf<Newtype<readonly number[], "Sorted">>>().toEqualTypeOf<readonly number[]>();
});

it("refuses an async check, and a type that is no newtype", () => {
  // @ts-expect-error: a promise is no verdict
  newtype<Email>(async () => true);
  // @ts-expect-error: it has no tag
  newtype<string>();
});
