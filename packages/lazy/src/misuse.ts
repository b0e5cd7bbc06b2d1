/** Makes the error for a value that depends on itself. */
export function readsItself(): Error {
  return new Error("A Lazy read itself while computing its value: the definition is circular");
}
