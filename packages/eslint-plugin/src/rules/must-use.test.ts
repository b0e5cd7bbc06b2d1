import { fileURLToPath } from "node:url";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import { describe, expect, it } from "vitest";
import mon from "../index.js";

const fixtures = fileURLToPath(new URL("../../fixtures", import.meta.url));
const linter = new Linter({ cwd: fixtures });
const typed = { languageOptions: { parser, parserOptions: { projectService: true, tsconfigRootDir: fixtures } } };

const lint = (code: string) => linter.verify(`${code}\nexport {};`, [typed, mon.configs.recommended], `${fixtures}/subject.ts`);
const reportsOf = (code: string) => lint(code).map(({ messageId, message }) => messageId ?? message);

describe.each(
  Object.entries({
    dropped: [
      "save();",
      "save().map(log);",
      "save().peek(log);",
      "service?.save();",
      "service!.save();",
      "save() as Saved;",
      "flag && save();",
      "flag || save();",
      "service?.save() ?? log();",
      "flag ? save() : log();",
      "flag ? save().onError(log) : save();",
      "save(), log();",
      "log((save(), 1));",
      "for (; flag; save());",
      "await load();",
      "await (flag ? load() : undefined);",
      "await attemptAsync().execute();",
      "attempt().execute();",
      "save().onError('Late', log);",
      "save().onErrorThrow('Late', log);",
      "save().onError(log).map(log);",
      "save().recover(save);",
      "declare const emitter: { onError(f: unknown): Saved }; emitter.onError(log);",
      "declare function either(): Saved | string | undefined; either();",
      "declare function marked(): Saved & { mark: 1 }; marked();",
      "function run<R extends Saved>(f: () => R) { f(); }",
      "const unread = save();",
      "[1].forEach(() => save());",
    ],
    unreturned: ["ok(1);", "const Result = { ok }; Result.ok(1);"],
    unawaited: [
      "load();",
      "load().mapValue(log);",
      "load().finally(log);",
      "const unread = load();",
      "attemptAsync().execute();",
      "transaction().withManager().execute();",
      "(async () => save())();",
      "Promise.resolve(infallible());",
    ],
    unexecuted: [
      "attempt();",
      "attemptAsync().mapTry(log);",
      "await attemptAsync();",
      "const unread = attempt();",
      "transaction();",
      "transaction().withManager();",
      "await transaction().withManager();",
      "locker();",
      "locker().withLock();",
    ],
    listed: ["[1].map(save);", "[1].map(attempt);", "await Promise.all([load(), log()]);"],
  }),
)("reports as %s", (messageId, cases) => {
  it.each(cases)("%s", (code) => expect(reportsOf(code)).toEqual([messageId]));
});

describe.each(
  Object.entries({
    "a value that is discarded with void": [
      "void save();",
      "void load();",
      "void attempt();",
      "void (await load());",
      "flag && void save();",
    ],
    "a value that is passed on": [
      "log(save());",
      "export const kept = attempt();",
      "const kept = save(); log(kept);",
      "const _ignored = save();",
      "const { ok: saved } = save();",
      "let kept; kept = save(); kept ??= save();",
      "let cached: Saved | undefined; cached ?? (cached = save());",
      "const held = service?.save(); held && log(held);",
      "if (save().ok) log();",
      "function run() { return load(); }",
      "export const run = () => save();",
      "log([1].map(() => save()));",
      "function* steps() { yield* save(); }",
      "attemptAsync().execute().then(log);",
      "const all = [save()]; all.sort(); all.pop(); all.push(save());",
    ],
    "a chain that ends by handling its error": [
      "save().onError(log);",
      "save()['onError'](log);",
      "save().onError(log).peek(log);",
      "save().onErrorThrow(log);",
      "service?.save().onError(log);",
      "save().match(log, log);",
      "save().orElseThrowUnchecked();",
      "save().recover(() => ok(0));",
      "load().onError(log);",
      "load().recover(() => ok(0));",
      "await load().onError(log).finally(log);",
      "(await load()).onError(log);",
      "(await load().onError(log)).peek(log);",
      "[1].forEach(() => save().onError(log));",
    ],
    "a Result that cannot be an error": ["infallible();", "declare function sure(): Extract<Saved, { ok: true }>; sure();"],
    "what is not mon's": [
      "other.result();",
      "other.attempt();",
      "other.bound();",
      "await fetch('/');",
      "JSON.parse('1');",
      "class UseCase { execute() { return save(); } } new UseCase();",
      "type Nested = Nested[]; declare function nested(): Nested; nested();",
    ],
  }),
)("accepts %s", (_name, cases) => {
  it.each(cases)("%s", (code) => expect(reportsOf(code)).toEqual([]));
});

it("points at each branch that drops a value", () => {
  expect(lint("flag ? save() : load();").map(({ column, endColumn }) => [column, endColumn])).toEqual([
    [8, 14],
    [17, 23],
  ]);
});

it("names the call that would run a recipe", () => {
  expect(lint("transaction();")).toMatchObject([
    {
      ruleId: "@mon/must-use",
      severity: 2,
      message: expect.stringMatching(/Transactional .* `withManager\(manager\).execute\(\)`/),
    },
  ]);
});

it("says how to get type information when there is none", () => {
  expect(() => linter.verify("save();", [mon.configs.recommended], "untyped.ts")).toThrow(/untyped\.ts has none.*projectService/);
});

it("leaves JavaScript files alone in the recommended config", () => {
  expect(linter.verify("save();", [mon.configs.recommended], "eslint.config.js")).toEqual([]);
});

it("can be registered again beside the recommended config", () => {
  expect(linter.verify("", [mon.configs.recommended, { plugins: { "@mon": mon } }, typed], `${fixtures}/subject.ts`)).toEqual([]);
});
