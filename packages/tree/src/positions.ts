/** Positions in an array, which come in any order and leave smallest first. It is a binary heap: no entry is above a smaller one. */
export type Positions = number[];

// A place beyond the end counts as larger than all.
const at = (heap: Positions, place: number) => heap[place] ?? Infinity;

/** Adds a position, in logarithmic time. */
export function addPosition(heap: Positions, position: number): void {
  let place = heap.length;
  while (place > 0) {
    const above = Math.floor((place - 1) / 2);
    if (at(heap, above) <= position) break;
    heap[place] = at(heap, above);
    place = above;
  }
  heap[place] = position;
}

/** Removes the smallest position, which is `heap[0]`, in logarithmic time. */
export function dropSmallest(heap: Positions): void {
  const last = heap.pop();
  if (last === undefined || heap.length === 0) return;
  let place = 0;
  for (;;) {
    const left = 2 * place + 1;
    const below = at(heap, left + 1) < at(heap, left) ? left + 1 : left;
    if (at(heap, below) >= last) break;
    heap[place] = at(heap, below);
    place = below;
  }
  heap[place] = last;
}
