import { type Newtype, TypeAlias, Wrapper } from "@mon/wrapper";
import { expectTypeOf, it } from "vitest";

interface PhoneNumber extends Wrapper<string, "PhoneNumber"> {}
interface Name extends Wrapper<string, "Name"> {}
declare function dial(number: PhoneNumber): void;

it("makes the wrapper that is named or expected", () => {
  expectTypeOf(Wrapper.of<PhoneNumber>("555")).toEqualTypeOf<PhoneNumber>();
  expectTypeOf(Wrapper.of<PhoneNumber>("555").value()).toEqualTypeOf<string>();
  dial(Wrapper.of("555"));
  // @ts-expect-error: a phone number holds a string
  Wrapper.of<PhoneNumber>(555);
  // @ts-expect-error: so does one that is inferred
  dial(Wrapper.of(555));
});

it("refuses another wrapper, the bare value and a look-alike", () => {
  // @ts-expect-error: another tag
  dial(Wrapper.of<Name>("Ada"));
  // @ts-expect-error: not wrapped
  dial("555");
  // @ts-expect-error: it has no tag
  dial({ value: () => "555" });
});

it("keeps the three kinds apart under one tag", () => {
  class Alias extends TypeAlias<string, "PhoneNumber"> {}
  type Bare = Newtype<string, "PhoneNumber">;
  expectTypeOf<Extract<Alias | Bare, PhoneNumber>>().toEqualTypeOf<never>();
  expectTypeOf<Extract<PhoneNumber | Bare, Alias>>().toEqualTypeOf<never>();
  expectTypeOf<Extract<PhoneNumber | Alias, Bare>>().toEqualTypeOf<never>();
});
