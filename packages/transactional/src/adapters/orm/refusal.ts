/**
 * Stands in for the result of a call that was not made, and so might have been a promise, a builder or an iterator. It rejects
 * with `reason`, and so does whatever is built on it.
 */
export function refusal(reason: Error): unknown {
  const rejected = Promise.reject(reason);
  // Only the last link of a chain of calls is awaited.
  rejected.catch(() => {});
  const fail = () => {
    throw reason;
  };
  const handler: ProxyHandler<object> = {
    apply: () => result,
    get(_, key) {
      if (key === "then" || key === "catch" || key === "finally") return rejected[key].bind(rejected);
      if (key === Symbol.toPrimitive || key === Symbol.iterator || key === "toJSON") return fail;
      return typeof key === "symbol" && key !== Symbol.asyncIterator ? undefined : member;
    },
  };
  const result = new Proxy(rejected, handler);
  const member = new Proxy(() => {}, handler);
  return result;
}
