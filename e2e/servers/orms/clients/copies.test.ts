import { createRequire } from "node:module";
import { expect } from "vitest";
import type * as Main from "@mon/transactional";
import type * as Testing from "@mon/transactional/testing";
import { boom, errorOf, fail } from "../../managers/support/outcomes.js";
import { onPrisma } from "../subjects/prisma.js";
import { onMysql, onPg } from "../support/bases.js";
import { describeClient } from "../support/client.js";
import type { Base } from "../support/orm.js";
import { onPostgresJs } from "../support/postgres-js.js";

const require = createRequire(import.meta.url);
const { Transactional } = require("@mon/transactional") as typeof Main;
const { sandbox } = require("@mon/transactional/testing") as typeof Testing;

const bases: [entry: string, base: Base][] = [
  ["pg", onPg],
  ["mysql", onMysql],
  ["prisma", onPrisma],
  ["postgres", onPostgresJs[1]],
];

for (const [entry, base] of bases) {
  const managerOf = require(`@mon/transactional/${entry}`)[`${entry}Manager`] as (
    source: unknown,
  ) => Main.AmbientManager<unknown>;

  describeClient({ ...base, name: `${entry}Manager` }, (test) => {
    test("of the ES module joins a transaction and a sandbox of the CommonJS copy", async (world) => {
      const manager = managerOf(world.ambient);
      const write = (id: number) => world.write(manager, id);

      expect(errorOf(await Transactional.run(manager, () => write(1).then(fail)))).toBe(boom);
      const box = await sandbox(manager);
      await write(2);
      await world.transact(() => write(3));
      await Transactional.run(manager, () => write(4).then(fail));
      const seen = await world.run(manager, "SELECT id FROM notes ORDER BY id").finally(box.rollback);

      expect(seen).toEqual([{ id: 2 }, { id: 3 }]);
      expect(await world.notes()).toEqual([]);
    });
  });
}
