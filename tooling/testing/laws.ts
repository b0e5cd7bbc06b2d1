import fc from "fast-check";
import { describe, expect, it } from "vitest";

/** What the laws need to know about a type `M` that holds whole numbers. */
export interface Monad<M> {
  of(value: number): M;
  flatMap(monad: M, next: (value: number) => M): M;
  map(monad: M, transform: (value: number) => number): M;
  /** Values of every variant, failures included. */
  values: fc.Arbitrary<M>;
  /** Something that `toEqual` can compare, or a promise of it. By default the value itself. */
  observe?(monad: M): unknown;
}

/** Declares the three monad laws and the functor laws as properties of `monad`. */
export function monadLaws<M>(name: string, { of, flatMap, map, values, observe = (monad) => monad }: Monad<M>): void {
  const steps = fc.func<[number], M>(values);
  const transforms = fc.func<[number], number>(fc.integer());

  function law<Inputs extends unknown[]>(title: string, inputs: fc.Arbitrary<Inputs>, sides: (...inputs: Inputs) => [M, M]) {
    it(title, () =>
      fc.assert(
        fc.asyncProperty(inputs, async (drawn) => {
          const [left, right] = sides(...drawn);
          expect(await observe(left)).toEqual(await observe(right));
        }),
      ),
    );
  }

  describe(`${name} obeys the monad laws`, () => {
    law("left identity", fc.tuple(fc.integer(), steps), (value, f) => [flatMap(of(value), (x) => f(x)), f(value)]);
    law("right identity", fc.tuple(values), (m) => [flatMap(m, (x) => of(x)), m]);
    law("associativity", fc.tuple(values, steps, steps), (m, f, g) => [
      flatMap(
        flatMap(m, (x) => f(x)),
        (x) => g(x),
      ),
      flatMap(m, (x) => flatMap(f(x), (y) => g(y))),
    ]);
    law("map is flatMap into of", fc.tuple(values, transforms), (m, f) => [map(m, (x) => f(x)), flatMap(m, (x) => of(f(x)))]);
    law("maps compose", fc.tuple(values, transforms, transforms), (m, f, g) => [
      map(
        map(m, (x) => f(x)),
        (x) => g(x),
      ),
      map(m, (x) => g(f(x))),
    ]);
  });
}
