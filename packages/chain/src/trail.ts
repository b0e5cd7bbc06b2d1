/** A persistent sequence, held by its end. Adding to it takes constant time and leaves it as it was, however it branches. */
export type Trail<T> = { readonly earlier: Trail<T>; readonly last: T } | undefined;

/** Returns the elements of a trail in a new array, oldest first. */
export function toArray<T>(trail: Trail<T>): T[] {
  const elements: T[] = [];
  for (let link = trail; link; link = link.earlier) elements.push(link.last);
  return elements.reverse();
}
