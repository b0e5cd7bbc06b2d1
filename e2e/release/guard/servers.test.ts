import { expect, inject, it } from "vitest";
import { withServers } from "../../support/servers.js";
import { failuresOf, pairs } from "./installations.js";

const installations = inject("installations");

it("managers and locks of both releases work together on real servers", () =>
  withServers(["postgres", "mysql", "redis"], async (urls) => {
    for (const { outer, inner } of pairs) {
      const failures = await failuresOf(installations[outer], installations[inner], ["servers"], urls);
      expect.soft(failures, `with ${inner} inside ${outer}`).toBe("");
    }
    for (const older of ["first", "upgraded"] as const) {
      const failures = await failuresOf(installations.today, installations[older], ["ambient"], urls);
      expect.soft(failures, `the ambient client with ${older}`).toBe("");
    }
  }));
