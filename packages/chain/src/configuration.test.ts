import { createRequire } from "node:module";
import { format } from "node:util";
import { afterEach, describe, expect, it, vi } from "vitest";
import { Chain, ChainConfiguration, Optional } from "./index.js";

afterEach(() => {
  ChainConfiguration.reset();
  vi.restoreAllMocks();
});

describe("ChainConfiguration", () => {
  it("has debugging and logging off at first", () => {
    const spy = vi.fn();
    ChainConfiguration.setInfoLogger(spy);
    Chain.of(1).debug(spy).log("a").info("hello");
    expect(spy).not.toHaveBeenCalled();
  });

  it("runs debug steps while debugging is on, but not on an empty Optional", () => {
    const spy = vi.fn();
    ChainConfiguration.setDebugging(true);
    for (const source of [Chain.of(1), Optional.of(2), Optional.of(null)]) expect(source.debug(spy)).toBe(source);
    ChainConfiguration.reset();
    Chain.of(3).debug(spy);
    expect(spy.mock.calls).toEqual([[1], [2]]);
  });

  it("logs to the console after a reset, or when given undefined", () => {
    const info = vi.spyOn(console, "info").mockImplementation(() => {});
    const error = vi.spyOn(console, "error").mockImplementation(() => {});
    ChainConfiguration.setInfoLogger(vi.fn());
    ChainConfiguration.reset();
    ChainConfiguration.setErrorLogger(vi.fn());
    ChainConfiguration.setErrorLogger(undefined);
    ChainConfiguration.setLogging(true);
    Chain.of(1).log("/caf%c3").info("hello").log("b").error("oops").log("c").exception(7);
    expect(info.mock.calls.map((line) => format(...line))).toEqual(["/caf%c3 hello"]);
    expect(error.mock.calls).toEqual([
      ["b", "oops"],
      ["c", 7],
    ]);
  });

  it("is one setting for every copy of the package", () => {
    const other = createRequire(import.meta.url)("../dist/index.cjs");
    const spy = vi.fn();
    ChainConfiguration.setLogging(true);
    other.ChainConfiguration.setInfoLogger(spy);
    Chain.of(1).log("esm").info(1);
    other.Chain.of(1).log("cjs").info(2);
    other.ChainConfiguration.reset();
    Chain.of(1).log("esm").info(3);
    expect(spy.mock.calls).toEqual([
      ["esm", 1],
      ["cjs", 2],
    ]);
  });

  it("names a bad setting", () => {
    expect(() => ChainConfiguration.setLogging("false" as never)).toThrow(
      new TypeError('ChainConfiguration.setLogging: expected a boolean, got "false"'),
    );
    expect(() => ChainConfiguration.setInfoLogger(null as never)).toThrow("setInfoLogger: expected a function, got null");
  });
});
