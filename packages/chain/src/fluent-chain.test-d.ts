import { FluentChain, type Maybe } from "@mon/chain";
import { expectTypeOf, it } from "vitest";

interface Address {
  city: string;
}
declare class CustomerBuilder {
  firstName(name: string): this;
  lastName(name: string): this;
  address(address: Address): this;
  contact(contact: string): this;
  age(age: number): this;
  minor(): this;
  build(): { name: string };
}
declare const person: { firstName: string; lastName: string; address?: Address | null; contact: Maybe<string>; age: number };
const start = FluentChain.ofSingle<CustomerBuilder>((b) => b);

it("needs no annotation beyond the builder's type", () => {
  const customer = FluentChain.ofSingle<CustomerBuilder>((b) => b.firstName(person.firstName))
    .map((b) => b.lastName(person.lastName))
    .applyIfNotNull(
      (b, address) => b.address(address),
      () => person.address,
    )
    .applyIfPresent(
      (b, contact) => b.contact(contact),
      () => person.contact,
    )
    .apply((b) => b.minor())
    .ifValue(() => person.age)
    .is((age) => age < 18)
    .chain(() => new CustomerBuilder())
    .build();
  expectTypeOf(customer).toEqualTypeOf<{ name: string }>();
});

it("hands a setter the value that is there, given directly or by a supplier", () => {
  start.applyIfNotNull((b, address) => (expectTypeOf(address).toEqualTypeOf<Address>(), b), person.address);
  start.applyIfNotNull(
    (b, address) => (expectTypeOf(address).toEqualTypeOf<Address>(), b),
    () => person.address,
  );
  start.applyIfNotNull(
    (b: CustomerBuilder, address: Address) => b.address(address),
    () => person.address,
  );
  start.applyIfPresent((b, contact) => (expectTypeOf(contact).toEqualTypeOf<string>(), b), person.contact);
  start.applyIfPresent((b, age) => b.age(age), { present: true, value: 7 });
  // @ts-expect-error: a string is no Maybe
  start.applyIfPresent((b) => b, person.firstName);
  // @ts-expect-error: a setter returns the builder
  start.applyIfNotNull(() => {}, 1);
});

it("holds the tested value to the setter's type", () => {
  const call = start.apply((b, age: number) => b.age(age));
  call.ifValue(person.age).is((age) => expectTypeOf(age).toEqualTypeOf<number>());
  start
    .apply((b) => b)
    .ifValue(() => 7)
    .is((age) => expectTypeOf(age).toEqualTypeOf<number>());
  // @ts-expect-error: the setter wants a number
  call.ifValue(() => person.firstName);
});

it("may change the type", () => {
  const length = FluentChain.of((text: string) => [text]).map((texts) => texts.length);
  expectTypeOf(length).toEqualTypeOf<FluentChain<string, number>>();
  // @ts-expect-error: it starts from a string
  length.chain(7);
});
