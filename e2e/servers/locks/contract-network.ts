import { Result } from "@mon/result";
import { LockLostError } from "@mon/transactional";
import { expect, it, vi } from "vitest";
import { errorOf } from "../managers/support/outcomes.js";
import { hold, isFree, open, under } from "./scene.js";
import { eventually, type ServerSubject } from "./subjects.js";

// Has a Redis driver fail a request while it is cut off, and not keep it for later.
const impatient = { maxRetriesPerRequest: 0, disableOfflineQueue: true };

/** What holds for a lock on a server when connections break. */
export function brokenNetwork(subject: ServerSubject): void {
  it("gives the driver's error, and runs no step, when the server is out of reach", async () => {
    const rig = await open(subject, impatient);
    const step = vi.fn();
    rig.proxy.refuse();
    const error = errorOf(await under(rig.lock(), step));

    expect(error.message).toMatch(/ECONNRESET|EPIPE|terminated|closed|offline|max retries/i);
    expect(step).not.toHaveBeenCalled();
  });

  it("leaves the lock free when the reply to its taking is lost", async () => {
    const rig = await open(subject);
    const dropped = rig.proxy.dropReply(subject.requests.lock);
    await under(rig.lock(rig.name, { lease: 600_000 }), () => {});
    await dropped;

    expect(await under(rig.rival(), () => "taken")).toEqual(Result.ok("taken"));
  });

  it("keeps the result when unlock fails, and tells onCleanupError", async () => {
    const rig = await open(subject, impatient);
    const onCleanupError = vi.fn();
    const holder = await hold(rig.lock(rig.name, { lease: 600_000 }), { onCleanupError });
    const dropped = rig.proxy.dropRequest(subject.requests.unlock).then(() => rig.proxy.refuse());

    expect(await holder.release()).toEqual(Result.ok("done"));
    expect(onCleanupError).toHaveBeenCalledExactlyOnceWith(expect.any(Error));
    await dropped;
    await rig.takeAway();
  });

  it("holds the result of work that had finished when unlock finds the lock lost", async () => {
    const rig = await open(subject);
    const holder = await hold(rig.lock(rig.name, { lease: 600_000 }));
    rig.proxy.silence();
    await rig.takeAway();
    await eventually(async () => expect(await isFree(rig.rival())).toBe(true));
    const result = holder.release();
    rig.proxy.restore();

    expect(errorOf(await result)).toBeInstanceOf(LockLostError);
    expect(errorOf(await result)).toMatchObject({ result: Result.ok("done"), retryable: false });
  });
}

/** What holds for a lock on a server that has gone silent. These take seconds, so they are fit to run side by side. */
export function silentNetwork(subject: ServerSubject): void {
  it.for([0, undefined])("gives up on taking the lock with wait %s, and gives a late grant back", async (wait, context) => {
    const rig = await open(subject, {}, context);
    const step = vi.fn();
    void rig.proxy.silenceReply(subject.requests.lock);
    const error = errorOf(await under(rig.lock(rig.name, { lease: 600_000 }), step, { wait }));

    expect(error.message).toMatch(/did not answer within 5000 ms/);
    expect(step).not.toHaveBeenCalled();
    rig.proxy.restore();
  });

  it("gives up on a wait that has no limit", async (context) => {
    const rig = await open(subject, {}, context);
    const holder = await hold(rig.rival());
    void rig.proxy.silenceReply(subject.requests.wait);

    expect(errorOf(await under(rig.lock(), () => {})).message).toMatch(/did not answer/);
    rig.proxy.restore();
    await holder.release();
  });

  it("gives up on unlocking, and keeps the result", async (context) => {
    const rig = await open(subject, {}, context);
    const onCleanupError = vi.fn();
    const holder = await hold(rig.lock(), { onCleanupError });
    void rig.proxy.silenceReply(subject.requests.unlock);

    expect(await holder.release()).toEqual(Result.ok("done"));
    expect(onCleanupError.mock.calls).toMatchObject([[{ message: expect.stringMatching(/did not answer/) }]]);
    rig.proxy.restore();
  });

  it("loses the lock", async (context) => {
    const rig = await open(subject, {}, context);
    const holder = await hold(rig.lock(rig.name, { lease: 5_000 }));
    rig.proxy.silence();

    expect(errorOf(await holder.result)).toBeInstanceOf(LockLostError);
    expect(holder.context.signal.aborted).toBe(true);
    rig.proxy.restore();
    await holder.release();
  });
}
