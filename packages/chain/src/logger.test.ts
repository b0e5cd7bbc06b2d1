import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { Chain, ChainConfiguration, Optional } from "./index.js";

let lines: unknown[][];

beforeEach(() => {
  lines = [];
  ChainConfiguration.setLogging(true);
  ChainConfiguration.setInfoLogger((...line) => lines.push(["info", ...line]));
  ChainConfiguration.setErrorLogger((...line) => lines.push(["error", ...line]));
  ChainConfiguration.setExceptionLogger((...line) => lines.push(["exception", ...line]));
});
afterEach(ChainConfiguration.reset);

describe("a Logger", () => {
  it.each([Chain.of(1), Optional.of(1), Optional.of(null)])("logs with the tag, and returns %o", (source) => {
    const failure = new Error("broken");
    expect(source.log("a").info("hello").log("b").error("oops").log("c").exception(failure)).toBe(source);
    expect(lines).toEqual([
      ["info", "a", "hello"],
      ["error", "b", "oops"],
      ["exception", "c", failure],
    ]);
  });

  it("composes a message from the item", () => {
    const source = Chain.of(0);
    expect(source.log("a").message(String).info().log("b").message(Boolean).error()).toBe(source);
    expect(lines).toEqual([
      ["info", "a", "0"],
      ["error", "b", false],
    ]);
  });

  it("neither composes nor logs with no item, or while logging is off", () => {
    const compose = vi.fn();
    const prepared = Chain.of(1).log("a").message(compose);
    Chain.of(null).log("a").message(compose).info();
    Optional.of(null).log("a").message(compose).error();
    ChainConfiguration.setLogging(false);
    prepared.info().log("a").info("hello").log("a").error("oops").log("a").exception(7);
    expect([lines, compose.mock.calls]).toEqual([[], []]);
  });

  it("lets a throw in a writer reach the caller", () => {
    ChainConfiguration.setInfoLogger(() => JSON.parse("{"));
    expect(() => Chain.of(1).log("a").info("hello")).toThrow(SyntaxError);
  });
});
