import { sandbox } from "@mon/transactional/testing";
import type { Need } from "../../managers/support/target.js";
import { describeTarget, type World } from "../../managers/support/world.js";
import type { Base, Pooled } from "./orm.js";

/** One test's ambient client, beside all that the tests of a manager get. */
export interface ClientWorld<Source> extends Omit<World, "manager">, Pick<Pooled<Source>, "manager" | "source"> {
  readonly ambient: Source;
  /** Runs `work` in a sandbox. */
  sandboxed<T>(work: () => T): Promise<Awaited<T>>;
}

/** Some tests of an ambient client as its driver's users would call it, with no ORM. */
export type ClientTopic<Source> = (
  test: (name: string, body: (world: ClientWorld<Source>) => Promise<void>, needs?: Need[]) => void,
) => void;

function worldOf<Source>(world: World): ClientWorld<Source> {
  const { manager, source } = world.subject as unknown as Pooled<Source>;
  async function sandboxed<T>(work: () => T): Promise<Awaited<T>> {
    const box = await sandbox(manager);
    try {
      return await work();
    } finally {
      await box.rollback();
    }
  }
  return { ...world, manager, source, ambient: manager.ambient, sandboxed };
}

/** Runs a topic on the ambient client of a base. */
export function describeClient<Source>(base: Base<Source>, topic: ClientTopic<Source>): void {
  async function open(url: string) {
    const pooled = await base.open(url);
    return { ...pooled, run: (_: unknown, sql: string) => pooled.runBeside(sql) };
  }
  describeTarget(
    { ...base, open },
    { ambient: (test) => topic((name, body, needs = []) => test(name, needs, (world) => body(worldOf(world)))) },
  );
}
