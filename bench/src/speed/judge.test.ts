import { expect, it } from "vitest";
import { judge, requireAgreement } from "./judge.js";

const timed = (role: string, time: number, roundTrips?: number) => ({ role, time, roundTrips });

it("sets mon against the fastest peer, not against a contender that is only shown", () => {
  const contenders = [timed("mon", 10), timed("peer", 40), timed("peer", 20), timed("shown", 5), timed("limit", 2)];

  expect(judge({ target: 2, contenders })).toMatchObject({ ratio: 2, overhead: 5, met: true });
  expect(judge({ target: 2.5, contenders }).met).toBe(false);
});

it("misses an overhead target by time or by one extra round trip", () => {
  const metWith = (mon: object) => judge({ overhead: 1.15, contenders: [mon, timed("peer", 200), timed("limit", 100, 5)] }).met;

  expect([timed("mon", 110, 5), timed("mon", 120, 5), timed("mon", 110, 6)].map(metWith)).toEqual([true, false, false]);
});

it("names the contenders when checksums differ", () => {
  const contenders = [{ label: "mon", checksum: 1 }, { label: "effect", checksum: 2 }, { label: "fp-ts" }];

  expect(() => requireAgreement({ name: "all", contenders })).toThrow("all: the checksums differ: mon 1, effect 2");
});
