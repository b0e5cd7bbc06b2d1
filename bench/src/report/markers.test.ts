import { expect, it } from "vitest";
import { fillMarkers } from "./markers.js";

it("replaces only what is between the markers", () => {
  expect(fillMarkers("a <!-- x -->old<!-- /x --> b", { x: "new" })).toBe("a <!-- x -->\n\nnew\n\n<!-- /x --> b");
});

it("refuses a page that has lost a marker", () => {
  expect(() => fillMarkers("<!-- x -->", { x: "new" })).toThrow("<!-- /x -->");
});
