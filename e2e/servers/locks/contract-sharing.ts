import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { Result } from "@mon/result";
import { Locker, Transactional, type Tx } from "@mon/transactional";
import { AsyncTry } from "@mon/try";
import type pg from "pg";
import { describe, expect, it, vi } from "vitest";
import { boom, errorOf } from "../managers/support/outcomes.js";
import { gate, open, under, useNotes } from "./scene.js";
import type { Rig, Subject } from "./subjects.js";

const separate = { propagation: "new" } as const;

/** What holds for every lock that several transactions, or several callbacks of one, ask for. */
export function sharedLock(subject: Subject): void {
  describe("among transactions", () => {
    const { table, manager, count } = useNotes();

    /** Writes the rig's note unless it is there. It lingers before COMMIT, where a second holder would miss the note. */
    const writeOnce = (rig: Rig) =>
      Transactional.of(({ client }: Tx<pg.PoolClient>) => client)
        .flatMap((client) =>
          Locker.of(async () => {
            const { rowCount } = await client.query(`select from ${table} where text = $1`, [rig.name]);
            if (rowCount === 0) await client.query(`insert into ${table} values ($1)`, [rig.name]);
          }).withLock(rig.lock(), { wait: 60_000 }),
        )
        .map(() => sleep(50));

    it('has a "new" one in the background wait for its parent\'s COMMIT', async () => {
      const rig = await open(subject);
      let background: unknown;
      const parent = await writeOnce(rig)
        .map(() => ((background = writeOnce(rig).withManager(manager, separate).execute()), sleep(100)))
        .withManager(manager)
        .execute();

      expect([parent, await background]).toEqual([Result.ok(), Result.ok()]);
      expect(await count(rig.name)).toBe(1);
    });

    it('keeps "new" siblings apart', async () => {
      const rig = await open(subject);
      const sibling = () => writeOnce(rig).withManager(manager, separate).execute();
      const result = await Transactional.run(manager, () => Promise.all([sibling(), sibling()]));

      expect(result).toEqual(Result.ok([Result.ok(), Result.ok()]));
      expect(await count(rig.name)).toBe(1);
    });

    it('lends the hold to a "new" one that its parent runs through flatMap', async () => {
      const rig = await open(subject);
      const result = await Transactional.of(() => {})
        .flatMap(() => Locker.of(() => {}).withLock(rig.lock()))
        .flatMap(() => writeOnce(rig).withManager(manager, separate))
        .withManager(manager)
        .execute();

      expect(result).toEqual(Result.ok());
      expect(await count(rig.name)).toBe(1);
    });

    it("keeps those under one Locker's flatMap apart", async () => {
      const rig = await open(subject);
      const both = AsyncTry.all([1, 2].map(() => writeOnce(rig).withManager(manager)));
      const result = await Locker.of(() => {})
        .flatMap(() => both)
        .withLock(rig.lock())
        .execute();

      expect(result).toMatchObject({ ok: true });
      expect(await count(rig.name)).toBe(1);
    });

    it("has a use wait for a re-entered callback that was abandoned, and unlocks once", async () => {
      const rig = await open(subject);
      const [lock, controller, events] = [rig.lock(), new AbortController(), [] as string[]];
      const unlock = vi.spyOn(lock, "unlock");
      const abandoned = async () => {
        controller.abort(boom);
        await sleep(50);
        events.push("abandoned");
      };
      const result = await Transactional.run(manager, async () => {
        await under(lock, () => {});
        expect(errorOf(await under(lock, abandoned, { signal: controller.signal }))).toBe(boom);
        return under(lock, () => void events.push("next"));
      });

      expect([result, events]).toEqual([Result.ok(), ["abandoned", "next"]]);
      await sleep(50);
      expect(unlock).toHaveBeenCalledOnce();
    });
  });

  it("keeps no earlier round of a job that schedules its next from a step", async () => {
    const rig = await open(subject);
    const [signals, last, finish] = [[] as WeakRef<object>[], gate(), gate()];
    // A socket keeps the async context in which it was opened, so a pool opens its own before the job starts.
    await Promise.all([1, 2, 3, 4].map(() => under(rig.lock(), () => sleep(5))));
    const round = () =>
      under(rig.lock(), ({ signal }) => {
        if (signals.push(new WeakRef(signal)) === 10) return (last.open(), finish.opened);
        return void setImmediate(round);
      });
    void round();
    await last.opened;

    for (let pass = 0; pass < 3; pass++) await nextTurn().then(() => globalThis.gc?.());
    const kept = signals.flatMap((signal, index) => (signal.deref() ? [index] : []));
    finish.open();

    // The round before the last may still be unlocking.
    expect(kept.filter((index) => index !== 8)).toEqual([9]);
  });
}
