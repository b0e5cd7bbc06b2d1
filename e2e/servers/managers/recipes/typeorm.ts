import { ormManager } from "@mon/transactional/orm";
import type { DataSource } from "typeorm";

export const typeormManager = (source: DataSource) =>
  ormManager({
    client: source.manager,
    transaction(work, { isolation, readOnly }) {
      if (readOnly) throw new TypeError("TypeORM cannot begin a read-only transaction");
      return isolation
        ? source.transaction(isolation.toUpperCase() as Uppercase<typeof isolation>, work)
        : source.transaction(work);
    },
    execute: (manager, text) => manager.query(text),
  });
