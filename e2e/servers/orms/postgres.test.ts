import { ormContract } from "./contract/index.js";
import { drizzleOnPostgresJs, postgresJs } from "./subjects/postgres.js";
import { describeOrm } from "./support/suite.js";

for (const orm of [...postgresJs, ...drizzleOnPostgresJs]) describeOrm(orm, ormContract);
