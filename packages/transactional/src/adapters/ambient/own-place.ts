import { PropagationError } from "../../errors.js";
import { surroundings } from "../../surroundings.js";
import type { QueryGate, TransactionManager } from "../../transaction/manager.js";
import { InTransaction, type Place } from "./place.js";

/**
 * Gives the transaction of a `tx.client`, for a driver's own transaction that is begun on that client. `isOwn` tells the client
 * from others, and `gate` is the one that its queries pass.
 */
export function ownPlace<Client>(
  manager: TransactionManager<Client>,
  gate: QueryGate,
  isOwn: (client: unknown) => boolean,
): Place<Client> {
  gate.admit(false).done();
  let { frame } = surroundings();
  while (frame && !isOwn(frame.tx.client)) frame = frame.outer;
  if (frame) return new InTransaction(manager, frame);
  throw new PropagationError("A nested transaction on tx.client must be begun from a step of its transaction");
}
