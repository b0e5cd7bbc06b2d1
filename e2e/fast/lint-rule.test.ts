import { createRequire } from "node:module";
import path from "node:path";
import mon from "@mon/eslint-plugin";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, it } from "vitest";

const folder = path.resolve(import.meta.dirname, "..");
const projectService = { allowDefaultProject: ["subject.ts"], defaultProject: "../packages/core/tsconfig.json" };
const typed = { languageOptions: { parser: tseslint.parser, parserOptions: { projectService, tsconfigRootDir: folder } } };

/** Lints code against the built packages. A line that ends in a comment must get the report that it names, and no other line any. */
function expectReports(code: string, plugin = mon) {
  const marked = code.split("\n").flatMap((line, index) => /\/\/ (\w+)$/.exec(line)?.[1]?.concat(` on line ${index + 1}`) ?? []);
  const reports = new Linter({ cwd: folder }).verify(code, [typed, plugin.configs.recommended], path.join(folder, "subject.ts"));

  expect(reports.map(({ messageId, message, line }) => `${messageId ?? message} on line ${line}`)).toEqual(marked);
}

const usesOfCore = `
  import { error, maybe, ok, type Result } from "@mon/core";
  type Saved = Result<number, RangeError>;
  declare function save(): Saved;
  declare const store: { save(): Promise<Saved> } | undefined;
  const inferred = (flag: boolean) => (flag ? ok(1) : error("late"));

  save(); // dropped
  inferred(true); // dropped
  ok(1); // unreturned
  ok(1).map(String); // dropped
  save().onError(RangeError, console.error); // dropped
  save().recover(() => error("worse")); // dropped
  store?.save(); // unawaited
  await store?.save(); // dropped
  [1, 2].map(save); // listed

  void save();
  save().onError(console.error).onSuccess(console.log);
  save().onErrorThrow((cause) => cause);
  save().match(console.log, console.error);
  save().orElseThrow();
  save().recover(() => ok(0));
  ok(1).peek(console.log);
  maybe(1).peek(console.log);
  await fetch("/");`;

it("knows core's Results", () => expectReports(usesOfCore));

it("knows Result and AsyncResult", () =>
  expectReports(`
    import { AsyncResult, Result } from "@mon/result";
    const parse = (text: string) => Result.of(() => Number(text));
    const load = () => AsyncResult.of(async () => 1);

    parse("1"); // dropped
    Result.ok(1); // unreturned
    Result.all([parse("1"), parse("2")]); // dropped
    AsyncResult.ok(1); // unawaited
    load(); // unawaited
    load().map(String); // unawaited
    load().onError("TypeError", console.error); // unawaited
    await load(); // dropped
    await Promise.all([load(), load()]); // listed
    await AsyncResult.gen(async function* () { // dropped
      yield* parse("1");
      yield* load();
      load(); // unawaited
    });

    load().onError(console.error);
    await load().onError(console.error).finally(console.log);
    await load().recover(() => Result.ok(0));
    await load().match(console.log, console.error);
    await load().orElseThrow();
    Result.toPlain(parse("1"));`));

it("knows Try, AsyncTry and any Executable", () =>
  expectReports(`
    import type { BoundExecutable, Executable } from "@mon/core/async";
    import { AsyncTry, Try } from "@mon/try";
    declare function bound(): BoundExecutable<number>;
    declare function job(): Executable;

    Try.of(() => 1); // unexecuted
    Try.of(() => 1).execute(); // dropped
    await AsyncTry.of(async () => 1).retry({ attempts: 2 }); // unexecuted
    AsyncTry.of(async () => 1).execute(); // unawaited
    await AsyncTry.of(async () => 1).execute(); // dropped
    bound(); // unexecuted
    bound().execute(); // unawaited
    job(); // unexecuted

    Try.of(() => 1).flatMap(() => Try.ok(2)).execute().onError(console.error);
    (await AsyncTry.of(async () => 1).flatMap(() => bound()).execute()).orElseThrow();`));

it("works when it is loaded with require", () => {
  expectReports(usesOfCore, createRequire(import.meta.url)("@mon/eslint-plugin"));
});

it("knows Transactional and Locker", () =>
  expectReports(`
    import { Locker, Mutex, Transactional } from "@mon/transactional";
    const manager = { begin() {}, commit() {}, rollback() {} };
    const save = () => Transactional.of(() => 1);

    save(); // unexecuted
    await save().withManager(manager); // unexecuted
    save().withManager(manager).execute(); // unawaited
    await save().withManager(manager).execute(); // dropped
    Locker.of(() => 1); // unexecuted
    Locker.of(() => 1).withLock(new Mutex()); // unexecuted

    (await save().withManager(manager).execute()).onError(console.error);
    (await Locker.of(() => 1).withLock(new Mutex()).execute()).orElseThrow();`));
