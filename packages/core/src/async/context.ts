import type { Signal, StepContext } from "./executable.js";
import type { AnyScope } from "./protocol.js";

type Fields = Record<PropertyKey, unknown> & { signal?: Signal | undefined };

/**
 * Adds `signal` to an object when it is first looked for. It is then an own property, so `{ ...context }` carries it. An own getter
 * would do the same, but takes ten times as long to make as a proxy, and an item of `each` half as long again.
 */
class LazySignal implements ProxyHandler<Fields> {
  readonly #scope: AnyScope;

  constructor(scope: AnyScope) {
    this.#scope = scope;
  }

  #filled(fields: Fields): Fields {
    fields.signal ??= this.#scope.signal;
    return fields;
  }

  get(fields: Fields, key: PropertyKey): unknown {
    return key === "signal" ? this.#filled(fields).signal : fields[key];
  }

  has(fields: Fields, key: PropertyKey): boolean {
    return key === "signal" || key in fields;
  }

  ownKeys(fields: Fields): (string | symbol)[] {
    return Reflect.ownKeys(this.#filled(fields));
  }

  preventExtensions(fields: Fields): boolean {
    return Reflect.preventExtensions(this.#filled(fields));
  }

  getOwnPropertyDescriptor(fields: Fields, key: PropertyKey): PropertyDescriptor | undefined {
    return Reflect.getOwnPropertyDescriptor(this.#filled(fields), key);
  }
}

/** Makes of a new object one that hands a scope's signal to users. The signal is made only if someone reads it. */
export function withSignal<T extends object>(
  fields: T & { signal?: undefined },
  scope: AnyScope,
): Omit<T, "signal"> & StepContext {
  // Any object can be read by key, and the handler adds the one member that it lacks.
  return new Proxy(fields as Fields, new LazySignal(scope)) as Omit<T, "signal"> & StepContext;
}
