/** Resolves once everything that is ready to run has run. */
export const tick = (): Promise<void> => new Promise((resolve) => setTimeout(resolve, 0));

/** Gives a promise that never settles. */
export const never = (): Promise<never> => new Promise(() => {});

/** Makes a promise that the test settles. */
export function gate<T = void>() {
  let open!: (value: T) => void;
  const opened = new Promise<T>((resolve) => (open = resolve));
  return { opened, open };
}
