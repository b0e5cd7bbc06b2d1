import { ormContract } from "./contract/index.js";
import { kysely } from "./subjects/kysely.js";
import { describeOrm } from "./support/suite.js";

for (const orm of kysely) describeOrm(orm, ormContract);
