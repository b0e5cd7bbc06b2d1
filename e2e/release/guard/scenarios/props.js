import assert from "node:assert/strict";

/** One turn of the event loop, after which work that waits for no timer has gone as far as it can. */
export { setImmediate as turn } from "node:timers/promises";

export const boom = new Error("boom");
export const forever = () => new Promise(() => {});

export function fail() {
  throw boom;
}

/** A promise with an `open` that resolves it. */
export function latch() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return Object.assign(opened, { open });
}

export function valueOf(result) {
  if (!result.ok) throw result.error;
  return result.value;
}

export function errorOf(result) {
  assert.equal(result.ok, false, "the work succeeded");
  return result.error;
}

/** A user's manager, which logs its calls. Its clients pass each query through their gate, as a driver's do. */
export function database(overrides) {
  const log = [];
  const clientOf = (gate) => ({
    async write(text, work) {
      const ticket = gate.admit(true);
      try {
        await work?.();
        ticket.check();
        log.push(text);
      } catch (error) {
        ticket.failed(error);
        throw error;
      } finally {
        ticket.done();
      }
    },
  });
  const manager = {
    begin({ gate }) {
      log.push("begin");
      return clientOf(gate);
    },
    commit: () => log.push("commit"),
    rollback: () => log.push("rollback"),
    savepoint: (client, name) => log.push(client.write && `set ${name}`),
    releaseSavepoint: (_, name) => log.push(`release ${name}`),
    rollbackToSavepoint: (_, name) => log.push(`undo ${name}`),
    withGate: (_, gate) => clientOf(gate),
    ...overrides,
  };
  return {
    log,
    manager,
    transaction: (mon, step, options) => mon.Transactional.of(step).withManager(manager, options),
    savepoint: (mon, step, options) => mon.Transactional.of(step).withManager(manager, { propagation: "savepoint", ...options }),
  };
}

/** A user's lock with a lease, which logs its calls. `expire` ends the lease in silence, and `lose` says so. */
export function leasedLock(log = [], name = "lock") {
  let held = false;
  let request;
  return {
    lock(options) {
      assert.equal(held, false, "the lock was taken twice");
      held = true;
      request = options;
      log.push(`take ${name}`);
      return `lease of ${name}`;
    },
    unlock(lease) {
      held = false;
      log.push(`end ${lease}`);
    },
    isHeld: () => held,
    expire: () => void (held = false),
    lose: () => request.onLost(boom),
  };
}
