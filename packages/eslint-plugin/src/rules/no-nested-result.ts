import { type Callback, isAdopted, onCallbacks, type Output, outputsOf } from "../callbacks.js";
import { isHandled } from "../handled.js";
import { fateOfSuccess } from "../inspected.js";
import { findValues, type Found, isRecipe, type Kind, kindOf, settledVariantsOf, variantsOf } from "../kinds.js";
import { defineRule, type File, type Suggestion } from "../rule.js";
import { isFunction, unwrapAwait } from "../syntax.js";

const messages = {
  result: "`{{name}}` takes {{what}} for a plain value, so an error in it counts as a success. {{advice}}",
  recipe: "`{{name}}` does not run {{what}} that this callback returns. {{advice}}",
  error: "`{{name}}` takes {{what}} for the error itself. Return a plain error, or use `recover`.",
};

const runnable: Kind[] = ["Result", "Try", "AsyncTry", "Executable"];
// What `flatMap` and `from` take on each type, once awaited.
const flattened: Record<string, Kind[]> = {
  Result: ["Result"],
  AsyncResult: ["Result"],
  Try: ["Result", "Try"],
  AsyncTry: runnable,
  Transactional: [...runnable, "Transactional"],
  Locker: [...runnable, "Locker"],
};

/** The operation that differs from the callback's only in that it adopts what it is given. */
function counterpartOf({ owner = "Result", name }: Callback): string | undefined {
  if (name === "of") return owner === "Try" || owner === "AsyncTry" ? "from" : undefined;
  // A Result's `map` also captures a throw, which its `flatMap` does not.
  const isMap = owner === "Result" || owner === "AsyncResult" ? name === "mapValue" : name === "map" || name === "mapTry";
  return isMap ? "flatMap" : undefined;
}

function suggestionFor({ checker }: File, callback: Callback, outputs: Output[]): Suggestion | undefined {
  const { owner = "", call, node } = callback;
  const text = counterpartOf(callback);
  const isSynchronous = owner === "Result" || owner === "Try";
  if (!text || call?.callee.type !== "MemberExpression" || call.callee.computed) return undefined;
  if (isSynchronous && isFunction(node) && node.async) return undefined;

  const variants = outputs.flatMap(({ type }) => (isSynchronous ? variantsOf : settledVariantsOf)(checker, type));
  const fits = variants.every((variant) => flattened[owner]?.some((kind) => kind === kindOf(checker, variant)));
  return fits ? { node: call.callee.property, text } : undefined;
}

function adviceFor({ name, owner, generator }: Callback, { kind, listed }: Found): string {
  const isResults = owner === "Result" || owner === "AsyncResult" || owner === "Guard" || owner === "Chain";
  if (isRecipe(kind) && (isResults || name === "@transactional"))
    return "Execute it and use its Result, or chain it to a recipe.";
  if (listed && (kind === "Transactional" || kind === "Locker")) return "Write `yield*` before each, in a `gen`.";
  if (listed) return isRecipe(kind) ? "Use `all` or `each`, or `yield*` each in a `gen`." : "Combine them with `all`.";
  if (generator) return "Write `yield*` before it.";
  if (name === "fromPromise") return "Use `AsyncResult.from`, or add `.flatMap((result) => result)`.";
  if (name === "using") return "Chain it with `flatMap`, or return the value that `orElseThrow()` gives.";
  if (owner === "Guard" || owner === "Chain") return "Return the value that `orElseThrow()` gives.";
  if (name !== "of" && name !== "ofChecked") return "Use `flatMap`.";
  if (owner === "Result") return "Use that Result itself, or `Try.from` to capture a throw too.";
  if (owner === "AsyncResult") return "Use `AsyncResult.from`, or `AsyncTry.from` to capture a throw too.";
  return owner === "Try" || owner === "AsyncTry" ? "Use `from`." : "Chain it with `flatMap`, or `yield*` it in a `gen`.";
}

function nestedIn(file: File, callback: Callback, { node, type, isWrittenOut }: Output): Found | undefined {
  const { call, becomes, owner, name } = callback;
  const values = findValues(file.checker, type).filter((value) => value.canFail && !isAdopted(callback, value));
  if (becomes === "error" || values.length === 0) return values.find(({ listed }) => !listed);

  // What `using` acquires goes to its second callback, and `run` and a decorated method have committed once they answer.
  const isAcquired = name === "using" && callback.at === 0;
  const fate = call && !isAcquired ? fateOfSuccess(file, call, false) : "unknown";
  if (fate === "inspected" || call?.typeArguments) return undefined;

  return values.find(({ kind, listed }) => {
    if (isRecipe(kind) || !listed) return true;
    if (isWrittenOut && isHandled(file, node)) return false;
    // A collection of Results is an ordinary value, unless nobody gets it or a transaction would commit past failed work.
    const work = isWrittenOut ? file.typeOf(unwrapAwait(node)) : type;
    return fate === "discarded" || (owner === "Transactional" && findValues(file.checker, work).some(({ pending }) => pending));
  });
}

/** Reports a Result or recipe that a callback returns where it becomes a plain value. */
export const noNestedResult = /* @__PURE__ */ defineRule({
  name: "no-nested-result",
  description: "Disallow returning a Result or a recipe from a callback whose value is wrapped as it is",
  messages,
  hasSuggestions: true,
  listen: (file, report) =>
    onCallbacks(file, (callback) => {
      if (callback.becomes !== "value" && callback.becomes !== "error") return;
      const outputs = outputsOf(file, callback);
      for (const output of outputs) {
        const value = nestedIn(file, callback, output);
        if (!value) continue;
        const { node } = output;
        const data = { name: callback.name, what: `${value.listed ? "each" : "the"} ${value.kind}` };
        if (callback.becomes === "error") report({ node, messageId: "error", data });
        else {
          report({
            node,
            messageId: isRecipe(value.kind) ? "recipe" : "result",
            data: { ...data, advice: adviceFor(callback, value) },
            suggestion: suggestionFor(file, callback, outputs),
          });
        }
      }
    }),
});
