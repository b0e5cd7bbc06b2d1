import { ormManager } from "@mon/transactional/orm";
import { type Kysely, sql } from "kysely";

export const kyselyManager = <Tables>(db: Kysely<Tables>) =>
  ormManager({
    client: db,
    transaction(work, { isolation, readOnly }) {
      let builder = db.transaction();
      if (isolation) builder = builder.setIsolationLevel(isolation);
      if (readOnly) builder = builder.setAccessMode("read only");
      return builder.execute(work);
    },
    execute: (trx, text) => sql.raw(text).execute(trx),
  });
