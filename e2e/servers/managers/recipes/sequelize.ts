import { ormManager } from "@mon/transactional/orm";
import type { Sequelize, Transaction } from "sequelize";

export const sequelizeManager = (sequelize: Sequelize) =>
  ormManager({
    client: sequelize,
    execute: (transaction: Transaction, text) => sequelize.query(text, { transaction }),
    transaction(work, { isolation, readOnly }) {
      const isolationLevel = isolation?.toUpperCase() as Transaction.ISOLATION_LEVELS | undefined;
      return sequelize.transaction({ ...(isolationLevel && { isolationLevel }) }, async (transaction) => {
        // Sequelize's own `readOnly` only picks a replica. MariaDB refuses this statement once a transaction has begun.
        if (readOnly) await sequelize.query("SET TRANSACTION READ ONLY", { transaction });
        await work(transaction);
      });
    },
  });
