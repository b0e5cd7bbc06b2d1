import { rootDb } from "./root-db.js";

/** What every ORM must do on an ambient client, beside what every manager must. */
export const ormContract = { "root db": rootDb };
