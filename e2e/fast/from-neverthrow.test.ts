import { readFileSync } from "node:fs";
import { setImmediate as turn } from "node:timers/promises";
import { compileFunction } from "node:vm";
import { AsyncResult, Result } from "@mon/result";
import * as neverthrow from "neverthrow";
import { describe, expect, it } from "vitest";

// Both cells of each row of the page's table are run, on every combination of the inputs that they name.
const page = readFileSync(new URL("../../docs/from-neverthrow.md", import.meta.url), "utf8");
const rows = page
  .slice(page.indexOf("## Names"), page.indexOf("## Traps"))
  .split("\n")
  .filter((line) => line.startsWith("|"))
  .slice(2)
  .map((line) => {
    const [, theirs, ours, note] = /^\| `([^`]+)` \| `([^`]+)` \|(.*)\|$/.exec(line);
    return { theirs, ours, note: note.trim() };
  });

const libraries = {
  theirs: { names: neverthrow, ok: neverthrow.ok, error: neverthrow.err, from: (promise) => new neverthrow.ResultAsync(promise) },
  ours: { names: { Result, AsyncResult }, ok: Result.ok, error: Result.error, from: AsyncResult.from },
};

const fail = (thrown) => {
  throw thrown;
};
const boom = new RangeError("boom");

/** The cases of each name that a row may use, made with one library. `log` records what is called, and when. */
function inputsOf({ ok, error, from }, log) {
  const after = async (turns, outcome) => {
    for (let count = 0; count < turns; count++) await turn();
    log(`settled after ${turns}`);
    return outcome();
  };
  const slow = (turns, result) => from(after(turns, () => result));
  const callbacks = (name, cases) =>
    Object.fromEntries(
      Object.entries({ ...cases, throws: () => fail(boom) }).map(([key, f]) => [
        key,
        () =>
          (...args) => (log(name, args), f(...args)),
      ]),
    );
  const generators = (first, make) => ({
    succeeds: () => make(() => first(ok(1))),
    fails: () => make(() => first(error("e"))),
    throws: () => make(() => fail(boom)),
  });

  return {
    v: { number: () => 1, absent: () => undefined, function: () => fail },
    e: { text: () => "e", error: () => boom, absent: () => undefined },
    r: { ok: () => ok(1), absent: () => ok(undefined), error: () => error("e") },
    ra: { ok: () => slow(1, ok(1)), error: () => slow(1, error("e")), rejects: () => from(after(1, () => fail(boom))) },
    rs: { none: () => [], oks: () => [ok(1), ok([2])], errors: () => [ok(1), error(["a"]), error("b")] },
    ras: {
      none: () => [],
      oks: () => [slow(2, ok(1)), slow(1, ok([2]))],
      "slow error first": () => [slow(2, error(["a"])), slow(1, error("b")), slow(3, ok(1))],
      "rejects after an error": () => [slow(1, error("a")), from(after(2, () => fail(boom)))],
    },
    promise: { resolves: () => after(1, () => 1), rejects: () => after(1, () => fail("text")) },
    promiseOfResult: {
      ok: () => after(1, () => ok(1)),
      error: () => after(1, () => error("e")),
      rejects: () => after(1, () => fail(boom)),
    },
    work: callbacks("work", { returns: () => 2, "throws text": () => fail("text"), resolves: async () => 2 }),
    toError: callbacks("toError", { wraps: (thrown) => ({ thrown }) }),
    onOk: callbacks("onOk", { returns: () => "good" }),
    onErr: callbacks("onErr", { returns: () => "bad" }),
    f: callbacks("f", { returns: () => 2, "returns an error": () => error("inner") }),
    next: callbacks("next", { ok: () => ok(2), error: () => error("next") }),
    asyncF: callbacks("asyncF", {
      resolves: () => after(1, () => 2),
      "resolves to an error": () => after(1, () => error("inner")),
      rejects: () => after(1, () => fail(boom)),
    }),
    asyncNext: callbacks("asyncNext", {
      ok: () => slow(1, ok(2)),
      error: () => slow(1, error("next")),
      rejects: () => from(after(1, () => fail(boom))),
    }),
    body: generators(
      (result) => result,
      (step) =>
        function* () {
          try {
            return ok([yield* step()]);
          } finally {
            log("finally");
          }
        },
    ),
    asyncBody: generators(
      (result) => slow(1, result),
      (step) =>
        async function* () {
          try {
            return ok([yield* step()]);
          } finally {
            log("finally");
          }
        },
    ),
  };
}

/** Gives a Result of either library as plain data. */
function plain(value) {
  if (value instanceof neverthrow.Ok || (Result.is(value) && value.ok)) return { value: plain(value.value) };
  return value instanceof neverthrow.Err || Result.is(value) ? { error: plain(value.error) } : value;
}

/** Runs a cell, and lists in order all that its caller can see. */
async function observe(side, code, choice) {
  const events = [];
  const inputs = inputsOf(libraries[side], (...event) => events.push(event));
  const scope = { ...libraries[side].names, ...Object.fromEntries(choice.map(([name, key]) => [name, inputs[name][key]()])) };
  const run = compileFunction(`return ${code}`, Object.keys(scope));
  let stage = "threw";
  try {
    const returned = run(...Object.values(scope));
    events.push([typeof returned?.then === "function" ? "returned a thenable" : "returned"]);
    stage = "rejected";
    events.push(["gave", plain(await returned)]);
  } catch (thrown) {
    events.push([stage, thrown]);
  }
  for (let count = 0; count < 4; count++) await turn();
  return events;
}

/** Runs a row on each combination of its inputs. */
async function play({ theirs, ours }) {
  const choices = Object.entries(inputsOf(libraries.ours, () => {}))
    .filter(([name]) => new RegExp(`\\b${name}\\b`).test(theirs))
    .reduce((all, [name, cases]) => all.flatMap((choice) => Object.keys(cases).map((key) => [...choice, [name, key]])), [[]]);
  const outcomes = [];
  for (const choice of choices) {
    const inputs = choice.map((pair) => pair.join(" ")).join(", ");
    outcomes.push({ inputs, theirs: await observe("theirs", theirs, choice), ours: await observe("ours", ours, choice) });
  }
  return outcomes;
}

const thrownIn = (events) => events.find(([stage]) => stage === "threw")?.[1];
const without = (name, events) => events.filter(([first]) => first !== name);

/** What each note admits: for the inputs that it covers, a check of how the two differ. For all others they must agree. */
const notes = [
  [
    /`toError` is called later/,
    /work throws/,
    ({ theirs: [work, toError, returned, end], ours }) => expect(ours).toEqual([work, returned, toError, end]),
  ],
  [
    /no `Error`/,
    /work (throws text|resolves)/,
    ({ inputs, ours }) => {
      expect(ours.find(([name]) => name === "toError")[1]).toMatchObject([
        inputs.includes("text") ? { name: "ThrownValueError", cause: "text" } : { name: "TypeError" },
      ]);
    },
  ],
  [
    /Does not wait/,
    /error/,
    ({ inputs, ours }) => {
      expect(ours.slice(1, 3)).toEqual([["settled after 1"], ["gave", { error: inputs.includes("slow") ? "b" : "a" }]]);
    },
  ],
  [
    /`finally` blocks run/,
    /fails/,
    ({ theirs, ours }) => {
      expect(ours).toContainEqual(["finally"]);
      expect(without("finally", ours)).toEqual(theirs);
    },
  ],
  [
    /A throw reaches/,
    /f throws/,
    ({ theirs, ours }) => expect(ours).toEqual(theirs[0][0] === "f" ? [theirs[0], ["threw", boom]] : theirs),
  ],
  [
    /rejection rejects/,
    /asyncF (throws|rejects)/,
    ({ theirs, ours }) => {
      expect(ours).toEqual(theirs.some(([name]) => name === "asyncF") ? [...theirs.slice(0, -1), ["rejected", boom]] : theirs);
    },
  ],
  [
    /starts later/,
    /r (ok|absent)/,
    ({ theirs: [call, ...rest], ours }) => {
      expect(ours).toEqual([["returned a thenable"], call, ...(thrownIn(rest) ? [["rejected", boom]] : rest.slice(1))]);
    },
  ],
  [/`ErrorResultError`/, /r error/, ({ ours }) => expect(thrownIn(ours)).toMatchObject({ name: "ErrorResultError", cause: "e" })],
  [
    /`NoSuchElementError`/,
    /r (ok|absent)/,
    ({ inputs, ours }) => {
      expect([thrownIn(ours).name, thrownIn(ours).cause]).toEqual(["NoSuchElementError", inputs === "r ok" ? 1 : undefined]);
    },
  ],
];

describe("the table of neverthrow's names", () => {
  it.each(rows.filter(({ note }) => !note))("is exact in $ours", async (row) => {
    const outcomes = await play(row);

    for (const { inputs, theirs, ours } of outcomes) expect(ours, inputs).toEqual(theirs);
    expect(outcomes.some(({ ours }) => ours.some(([stage]) => stage === "gave"))).toBe(true);
  });

  it.each(rows.filter(({ note }) => note))("differs only as it says in $ours", async (row) => {
    const [, covered, check] = notes.find(([wording]) => wording.test(row.note));
    const outcomes = await play(row);

    for (const outcome of outcomes) {
      if (covered.test(outcome.inputs)) check(outcome);
      else expect(outcome.ours, outcome.inputs).toEqual(outcome.theirs);
    }
    expect(outcomes.map(({ ours }) => ours)).not.toEqual(outcomes.map(({ theirs }) => theirs));
  });

  it("has a row for every method of neverthrow's", () => {
    const missing = (receiver, type) =>
      Object.getOwnPropertyNames(type.prototype)
        .filter((name) => !["constructor", "then", "safeUnwrap"].includes(name))
        .filter((name) => !rows.some(({ theirs }) => theirs.startsWith(`${receiver}.${name}(`)));

    expect([missing("r", neverthrow.Ok), missing("ra", neverthrow.ResultAsync)]).toEqual([[], []]);
  });
});
