import { Transactional } from "@mon/transactional";
import { onTestFinished } from "vitest";
import { contract } from "../../managers/contract/index.js";
import type { Need, Subject } from "../../managers/support/target.js";
import { describeTarget, type Topic, type World } from "../../managers/support/world.js";
import type { App, Orm, Pooled, Repository } from "./orm.js";

/** One test's ORM, beside all that the tests of a manager get. */
export interface OrmWorld extends Omit<World, "manager">, App, Pick<Pooled, "manager" | "twin" | "runBeside"> {
  /** Sets the ORM up again on a pool of its own, which the test may close. */
  another(): Promise<App & { transact(step: () => unknown): Promise<unknown> }>;
}

/** Some tests of one topic, each for the ORMs that have what it `needs`. */
export type OrmTopic = (test: (name: string, needs: Need[], body: (world: OrmWorld) => Promise<void>) => void) => void;

/** Stands where the tests of a manager pass the client of an ORM's own transaction. */
class Own {
  constructor(readonly repository: Repository) {}
}

/** Has the tests of a manager use the root `db`, whatever client of mon's they pass. */
function subjectOf(pooled: Pooled, app: App): Subject & { pooled: Pooled; app: App } {
  const repositoryFor = (client: unknown) => (client instanceof Own ? client.repository : app.db);
  return {
    ...pooled,
    pooled,
    app,
    run: (client, sql) => repositoryFor(client).run(sql),
    insert: (client, id) => repositoryFor(client).insert(id),
    nest: (client, work) => repositoryFor(client).transaction((inner) => work(new Own(inner))),
  };
}

async function anotherOf(orm: Orm, url: string): ReturnType<OrmWorld["another"]> {
  const { manager, close } = await orm.base.open(url);
  onTestFinished(async () => void (await close()));
  return { ...(await orm.setUp(manager.ambient)), transact: (step) => Transactional.of(step).withManager(manager).execute() };
}

function asTopic(orm: Orm, topic: OrmTopic): Topic {
  return (test) =>
    topic((name, needs, body) =>
      test(name, needs, (world) => {
        const { pooled, app } = world.subject as ReturnType<typeof subjectOf>;
        const { manager, twin, runBeside } = pooled;
        return body({ ...world, ...app, manager, twin, runBeside, another: () => anotherOf(orm, world.proxy.url) });
      }),
    );
}

/** Runs on an ORM the topics of a manager, by default all that one must do, and then its own. */
export function describeOrm(orm: Orm, topics: Record<string, OrmTopic>, ofAManager: Record<string, Topic> = contract): void {
  const { base } = orm;
  describeTarget(
    {
      ...base,
      name: `${orm.name} on ${base.name}`,
      capabilities: [...base.capabilities, ...orm.capabilities, "root db"],
      async open(url) {
        const pooled = await base.open(url);
        return subjectOf(pooled, await orm.setUp(pooled.manager.ambient));
      },
    },
    { ...ofAManager, ...Object.fromEntries(Object.entries(topics).map(([name, topic]) => [name, asTopic(orm, topic)])) },
  );
}
