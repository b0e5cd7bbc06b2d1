import { ormManager } from "@mon/transactional/orm";
import type { Knex } from "knex";

export const knexManager = (knex: Knex) =>
  ormManager({
    client: knex,
    execute: (trx: Knex.Transaction, text) => trx.raw(text),
    transaction: (work, { isolation, readOnly }) =>
      knex.transaction(work, { readOnly, ...(isolation && { isolationLevel: isolation }) }),
  });
