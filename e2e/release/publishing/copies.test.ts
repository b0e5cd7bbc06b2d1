import { inject, it } from "vitest";
import { expectCopiesToAgree } from "./copies.js";

it.each(["5.4", "workspace", "newest"] as const)("ESM and CJS agree at run time, and in types on TypeScript %s", (compiler) =>
  expectCopiesToAgree(inject("app"), inject("app"), "@mon/", compiler),
);
