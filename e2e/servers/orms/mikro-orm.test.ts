import { ormContract } from "./contract/index.js";
import { mikroOrm } from "./subjects/mikro-orm.js";
import { describeOrm } from "./support/suite.js";

describeOrm(mikroOrm, ormContract);
