import {
  type Callback,
  checkFunction,
  type Erased,
  maybe,
  type Maybe,
  NoSuchElementError,
  passes,
  refuse,
  requireIterable,
  sameItem,
  show,
  type Sync,
} from "@mon/core";
import { defineSequence, type Sequence } from "./sequence.js";

type ElementOf<L> = L extends { head(): infer T } ? T : never;

/** An immutable stack. The head is the element added last, iteration starts there, and lists share their tails. */
export interface LinkedList<out T> extends Sequence<T> {
  /** Gives a list with one more element at its head, even if that element is a list. */
  add<U = T>(element: U): LinkedList<T | U>;
  /** Adds the elements one by one, so the last of them becomes the head. */
  addAll<U = T>(elements: Iterable<U>): LinkedList<T | U>;
  /** Puts `other` in front of this list, in its order. */
  addList<U = T>(other: LinkedList<U>): LinkedList<T | U>;
  /** Returns the newest element, or throws a `NoSuchElementError` if the list is empty. */
  head(): T;
  /** Gives the newest element as a Maybe: Nothing if the list is empty, or if that element is `null` or `undefined`. */
  headOptional(): Maybe<NonNullable<T>>;
  /** Gives the list without its head. The tail of the empty list is empty. */
  tail(): LinkedList<T>;
  /** Gives the list without its `count` newest elements. A negative or fractional count throws a `RangeError`. */
  traverseBackwards(count: number): LinkedList<T>;
  /** Calls `f` with each element, from the head on. */
  forEach(f: (element: T) => unknown): void;
  /** Transforms each element, from the head on, and keeps the order. */
  map<U>(f: (element: T) => U): LinkedList<U>;
  /** Keeps the elements that pass the type guard, and narrows them. */
  filter<L, U extends ElementOf<L>>(this: L, predicate: (element: ElementOf<L>) => element is U): LinkedList<U>;
  /** Keeps the elements for which `predicate` holds. */
  filter<L, Answer = unknown>(
    this: L,
    predicate: ((element: ElementOf<L>) => Answer) & Sync<Answer, "await it first">,
  ): LinkedList<ElementOf<L>>;
  /** Gives the elements in the opposite order. */
  reverse(): LinkedList<T>;
  /** Tells whether `other` is a LinkedList of the same items in the same order. */
  equals(other: unknown): boolean;
}

// An alias, as a compiler can spell that out in a user's declarations where it could not name an unexported interface.
type LinkedListFactories = {
  /** Gives the list with no element. */
  empty<T = never>(this: void): LinkedList<T>;
  /** Makes a list of one element. */
  of<T>(this: void, element: T): LinkedList<T>;
  /** Adds the elements one by one, so `ofAll([1, 2, 3])` iterates 3, 2, 1. */
  ofAll<T>(this: void, elements: Iterable<T>): LinkedList<T>;
  /** Makes a list that iterates in the order given. */
  from<T>(this: void, elements: Iterable<T>): LinkedList<T>;
};

// Types are erased here. The interfaces state them.
function defineLinkedList(): unknown {
  const brand = Symbol.for("mon.linkedList");

  // A link is far cheaper to make than a list, so it gets its list only when someone asks for that.
  interface Link {
    readonly element: unknown;
    readonly next: Link | undefined;
    readonly size: number;
    list: List | undefined;
  }

  const link = (next: Link | undefined, element: unknown): Link => ({
    element,
    next,
    size: (next?.size ?? 0) + 1,
    list: undefined,
  });
  const listAt = (first: Link | undefined): List => (first ? (first.list ??= new List(first)) : empty);
  // Reading the brand is safe on every value but an absent one. A list of another copy is used through its public methods only.
  const isList = (value: unknown): value is Sequence<unknown> => !!(value as List | undefined)?.[brand];

  class List extends defineSequence("LinkedList")<unknown> implements Erased<LinkedList<unknown>> {
    readonly #first: Link | undefined;

    constructor(first?: Link) {
      super();
      this.#first = first;
      List.seal(this);
    }
    get [brand]() {
      return true;
    }
    size() {
      return this.#first?.size ?? 0;
    }
    *stream() {
      for (let at = this.#first; at; at = at.next) yield at.element;
    }
    // Most operations start here, and a plain loop spares them the generator.
    override toArray() {
      const elements: unknown[] = [];
      this.forEach((element) => elements.push(element));
      return elements;
    }
    add(element: unknown) {
      return listAt(link(this.#first, element));
    }
    addAll(elements: unknown) {
      let first = this.#first;
      for (const element of requireIterable(elements, "LinkedList.addAll")) first = link(first, element);
      return listAt(first);
    }
    addList(other: unknown) {
      return isList(other) ? this.addAll(other.toArray().reverse()) : refuse("a LinkedList", other, "LinkedList.addList");
    }
    head() {
      if (!this.#first) throw new NoSuchElementError("An empty LinkedList has no head");
      return this.#first.element;
    }
    headOptional() {
      return maybe(this.#first?.element);
    }
    tail() {
      return listAt(this.#first?.next);
    }
    traverseBackwards(count: number) {
      if (!(Number.isInteger(count) || count === Infinity) || count < 0) {
        throw new RangeError(`traverseBackwards: count must be a whole number from 0, got ${show(count)}`);
      }
      let first = this.#first;
      for (let dropped = 0; first && dropped < count; dropped++) first = first.next;
      return listAt(first);
    }
    forEach(f: Callback) {
      for (let at = this.#first; at; at = at.next) checkFunction("LinkedList.forEach", f)(at.element);
    }
    map(f: Callback) {
      return from(this.toArray().map((element) => checkFunction("LinkedList.map", f)(element)));
    }
    filter(predicate: Callback) {
      return from(
        this.toArray().filter((element) => passes("LinkedList.filter", checkFunction("LinkedList.filter", predicate)(element))),
      );
    }
    reverse() {
      return empty.addAll(this.toArray());
    }
    equals(other: unknown) {
      if (!isList(other) || other.size() !== this.size()) return false;
      let at = this.#first;
      for (const element of other) {
        if (!sameItem(at?.element, element)) return false;
        at = at?.next;
      }
      return true;
    }
  }

  const empty = new List();
  const from = (elements: Iterable<unknown>): List => empty.addAll([...requireIterable(elements, "LinkedList.from")].reverse());
  return {
    empty: () => empty,
    of: (element: unknown) => empty.add(element),
    ofAll: (elements: Iterable<unknown>) => empty.addAll(requireIterable(elements, "LinkedList.ofAll")),
    from,
  } satisfies Erased<LinkedListFactories>;
}

/**
 * Makes immutable stacks that share their tails, so that keeping every version costs one link each.
 *
 * @example
 * LinkedList.of("draft").add("review").toArray(); // ["review", "draft"]
 */
export const LinkedList = /* @__PURE__ */ defineLinkedList() as LinkedListFactories;
