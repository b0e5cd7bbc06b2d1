import { expect, it } from "vitest";
import { hasExtraRoundTrips, judge, requireAgreement } from "./judge.js";

const timed = (role: string, time: number, roundTrips?: number) => ({ role, time, roundTrips });

it("sets mon against the fastest peer, not against hand-written code", () => {
  const contenders = [timed("mon", 10), timed("peer", 40), timed("peer", 20), timed("limit", 2)];

  expect(judge({ contenders }).ratio).toBe(2);
});

it("notices one round trip more than hand-written code makes", () => {
  const hasExtra = (roundTrips: number) =>
    hasExtraRoundTrips({ contenders: [timed("mon", 1, roundTrips), timed("limit", 1, 5)] });

  expect([4, 5, 6].map(hasExtra)).toEqual([false, false, true]);
});

it("names the contenders when checksums differ", () => {
  const contenders = [{ label: "mon", checksum: 1 }, { label: "effect", checksum: 2 }, { label: "fp-ts" }];

  expect(() => requireAgreement({ name: "all", contenders })).toThrow("all: the checksums differ: mon 1, effect 2");
});
