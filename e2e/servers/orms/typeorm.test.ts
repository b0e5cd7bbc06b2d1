import { ormContract } from "./contract/index.js";
import { typeorm } from "./subjects/typeorm.js";
import { describeOrm } from "./support/suite.js";

for (const orm of typeorm) describeOrm(orm, ormContract);
