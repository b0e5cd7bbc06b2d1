/**
 * Sets how `console.log` shows a class: under `name`, which a bundler would otherwise change, and with the fields that `contents`
 * gives in place of its own. Returns the class.
 */
export function displayAs<Class extends new (...args: never) => object>(
  name: string,
  Class: Class,
  contents?: (instance: InstanceType<Class>) => object,
): Class {
  if (contents) {
    // Node formats what the hook returns, so depth, colours and cycles are handled as for any object.
    const View = displayAs(name, class extends Object {});
    Object.defineProperty(Class.prototype, Symbol.for("nodejs.util.inspect.custom"), {
      value(this: InstanceType<Class>) {
        return Object.assign(new View(), contents(this));
      },
    });
  }
  return Object.defineProperty(Class, "name", { value: name });
}
