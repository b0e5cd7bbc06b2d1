import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, it, onTestFinished } from "vitest";

const script = path.resolve(import.meta.dirname, "../../tooling/check-circles.js");

function check(files: Record<string, string>) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "mon-circles-"));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  for (const [name, code] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), code);
  }
  const { status, stderr } = spawnSync(process.execPath, [script, root], { encoding: "utf8" });
  return { status, circles: stderr.replaceAll("An import circle: ", "").split("\n").filter(Boolean) };
}

it("accepts two ways to one file, and ignores comments and what is built", () => {
  const outcome = check({
    "a.ts": `import "./b.js"; import "./c.js"; import "vitest";`,
    "b.ts": `import "./c.js";`,
    "c.ts": `// import "./a.js";`,
    "dist/a.js": `import "./a.js";`,
  });

  expect(outcome).toEqual({ status: 0, circles: [] });
});

it("shows each circle, of values or of types", () => {
  const outcome = check({
    "a.ts": `import { b } from "./deep/b.js";`,
    "deep/b.ts": `export * from "./c.js";`,
    "deep/c.ts": `import type { A } from "../a.js";`,
    "d.ts": `type E = import("./e.js").E;`,
    "e.js": `/** @import { D } from "./d.js" */\nexport const e = 1;`,
    "f.js": `/** @type {import("./g.js").G} */\nexport const f = 1;`,
    "g.js": `await import("./f.js");`,
  });

  expect(outcome).toEqual({
    status: 1,
    circles: ["a.ts -> deep/b.ts -> deep/c.ts -> a.ts", "d.ts -> e.js -> d.ts", "f.js -> g.js -> f.js"],
  });
});
