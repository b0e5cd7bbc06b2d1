import type { EntityManager, IsolationLevel } from "@mikro-orm/postgresql";
import { ormManager } from "@mon/transactional/orm";

export const mikroManager = (em: EntityManager) =>
  ormManager({
    client: em,
    transaction: (work, { isolation, readOnly }) =>
      em.transactional(work, { readOnly, ...(isolation && { isolationLevel: isolation as IsolationLevel }) }),
    execute: (fork, text) => fork.execute(text),
  });
