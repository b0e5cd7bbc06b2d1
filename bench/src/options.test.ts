import { expect, it } from "vitest";
import { parseOptions } from "./options.js";

it("runs only the works that are named", () => {
  expect(parseOptions(["maybe", "--rounds", "2"])).toMatchObject({ works: [{ name: "maybe" }], scaling: false, rounds: 2 });
  expect(parseOptions(["scaling"])).toMatchObject({ works: [], scaling: true });
});

it("names a bad argument", () => {
  expect(() => parseOptions(["reslut"])).toThrow('no work named "reslut"');
  expect(() => parseOptions(["--rounds", "0"])).toThrow("--rounds must be a whole number from 1, got 0");
  expect(() => parseOptions(["--write", "maybe"])).toThrow("whole run");
});
