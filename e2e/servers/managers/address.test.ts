import { expect, it } from "vitest";
import { addressOf } from "./support/address.js";

it("spells out every part of an address", () => {
  const address = { host: "127.0.0.1", port: 1, user: "ada", password: "a/b", database: "shop" };

  expect(addressOf("postgres://ada:a%2Fb@127.0.0.1:1/shop")).toEqual(address);
});

it.each([
  [undefined, "host, port, user, database"],
  ["", "host, port, user, database"],
  ["postgres:///shop", "host, port, user"],
  ["mysql://ada@127.0.0.1/shop", "port"],
])("refuses %j, which a driver would complete with its defaults", (url, missing) => {
  expect(() => addressOf(url)).toThrow(`has no ${missing}.`);
});
