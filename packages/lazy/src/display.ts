/** Gives what `console.log` prints in place of a deferred value: its name, and what it holds if that is known. */
export function display(name: string, known: boolean, value: unknown): unknown {
  if (!known) return `${name} { <unevaluated> }`;
  // A class takes its name from its key, also when minified. Unlike text, an object keeps the printer's depth and cycle checks.
  const { [name]: View } = {
    [name]: class {
      value = value;
    },
  };
  return View && new View();
}
