import { ormContract } from "./contract/index.js";
import { prisma } from "./subjects/prisma.js";
import { describeOrm } from "./support/suite.js";

describeOrm(prisma, ormContract);
