/** Gives a view of a driver's object in which some methods are replaced. The rest is the object's own, and runs on it. */
export function guard<T extends object>(target: T, replaced: Record<string, unknown>): T {
  const view = new Proxy(target, {
    get(_, key) {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== "function" || key === "constructor") return member;
      if (Object.hasOwn(replaced, key)) return Reflect.get(replaced, key) as unknown;
      return (...args: unknown[]) => {
        const returned: unknown = Reflect.apply(member, target, args);
        return returned === target ? view : returned;
      };
    },
    set: (_, key, value) => Reflect.set(target, key, value),
  });
  return view;
}

/** Calls a method of a driver's object by its name, whatever its overloads. */
export const invoke = (target: object, method: PropertyKey, args: unknown[]): unknown =>
  Reflect.apply(Reflect.get(target, method) as () => unknown, target, args);

/** Stands in for a method that would take the connection away from its transaction. */
export const notYours = (method: string) => (): never => {
  throw new TypeError(`Do not call ${method} on a transaction's client: mon returns the connection when the transaction ends`);
};
