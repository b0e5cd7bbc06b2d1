const sourceKey = /* @__PURE__ */ Symbol.for("mon.transactional.source");

/** What an overlay has in place of its target's members. A getter is read each time. */
export type Members = Record<PropertyKey, unknown>;

/**
 * Gives a view of a driver's object in which `members` stand in for its own, where it has them. The rest is the object's,
 * and runs on it. With `keepsWrites`, what is set on the view stays there, as an ORM marks the connections that it borrows.
 */
export function overlay<T extends object>(target: T, members: Members, keepsWrites = false): T {
  let written: Members | undefined;
  const view = new Proxy(target, {
    get(_, key) {
      if (key === sourceKey) return target;
      if (written && Object.hasOwn(written, key)) return written[key];
      if (Object.hasOwn(members, key) && key in target) return members[key];
      const member: unknown = Reflect.get(target, key);
      // A function in a field is no method: it may be a class, as a pg pool's `Client` is.
      if (typeof member !== "function" || key === "constructor" || Object.hasOwn(target, key)) return member;
      return (...args: unknown[]) => {
        const returned: unknown = Reflect.apply(member, target, args);
        return returned === target ? view : returned;
      };
    },
    set(_, key, value) {
      // A wrapper around one of `members` would call itself for ever if it were put on the target.
      return Reflect.set(keepsWrites || Object.hasOwn(members, key) ? (written ??= {}) : target, key, value);
    },
    deleteProperty: (_, key) => Reflect.deleteProperty(written && Object.hasOwn(written, key) ? written : target, key),
  });
  return view;
}

/** Gives the pool or database behind an ambient client of any copy of this package. Anything else is its own source. */
export function sourceOf<T>(given: T): T {
  // An overlay has the type of its target.
  return (Reflect.get(Object(given) as object, sourceKey) as T | undefined) ?? given;
}

/** Has `sourceOf` give `source` for a client that is no overlay. */
export const withSource = <T extends object>(client: T, source: T): T =>
  Object.defineProperty(client, sourceKey, { value: source, configurable: true });

/** Makes one member for each of these names. */
export const eachOf = (names: readonly PropertyKey[], make: (name: PropertyKey) => unknown): Members =>
  Object.fromEntries(names.map((name) => [name, make(name)]));
