import { aborts } from "./aborts.js";
import { basics } from "./basics.js";
import { conflicts } from "./conflicts.js";
import { connections } from "./connections.js";
import { endings } from "./endings.js";
import { hooks } from "./hooks.js";
import { lateWork } from "./late-work.js";
import { locks } from "./locks.js";
import { nesting } from "./nesting.js";
import { propagation } from "./propagation.js";
import { savepointFailures } from "./savepoint-failures.js";
import { savepoints } from "./savepoints.js";

/** What every manager must do. */
export const contract = {
  basics,
  hooks,
  propagation,
  savepoints,
  "failing savepoints": savepointFailures,
  "late work": lateWork,
  endings,
  conflicts,
  aborts,
  connections,
  locks,
  nesting,
};
