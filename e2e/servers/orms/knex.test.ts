import { ormContract } from "./contract/index.js";
import { knex } from "./subjects/knex.js";
import { describeOrm } from "./support/suite.js";

for (const orm of knex) describeOrm(orm, ormContract);
