import { ormContract } from "./contract/index.js";
import { drizzle } from "./subjects/drizzle.js";
import { describeOrm } from "./support/suite.js";

for (const orm of drizzle) describeOrm(orm, ormContract);
