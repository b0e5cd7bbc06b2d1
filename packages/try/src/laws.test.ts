import fc from "fast-check";
import { monadLaws } from "../../../tooling/testing/laws.js";
import { AsyncTry, Try } from "./index.js";
import { throwing } from "./testing/fixtures.js";

const lawsOf = (name, Recipe, ...more) =>
  monadLaws(name, {
    of: Recipe.ok,
    flatMap: (recipe, next) => recipe.flatMap(next),
    map: (recipe, transform) => recipe.map(transform),
    values: fc.oneof(
      fc.integer().map(Recipe.ok),
      fc.string().map(Recipe.error),
      fc.string().map((message) => Recipe.of(throwing(new Error(message)))),
      ...more,
    ),
    observe: (recipe) => recipe.execute(),
  });

lawsOf("Try", Try);
lawsOf(
  "AsyncTry",
  AsyncTry,
  fc.integer().map((value) => AsyncTry.of(async () => value)),
  fc.string().map((thrown) => AsyncTry.of(() => Promise.reject(thrown))),
);
