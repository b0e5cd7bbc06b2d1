import type { Type, TypeChecker, TypeReference } from "typescript";

/** The kinds of mon's values that do nothing until they are executed. */
export type RecipeKind = "Try" | "AsyncTry" | "Transactional" | "Locker" | "Executable";

/** The kinds of mon's values that must be used. */
export type Kind = "Result" | "AsyncResult" | RecipeKind;

/** One of mon's values that a type may be, or hold. */
export interface Found {
  readonly kind: Kind;
  /** It is an AsyncResult, or is inside a promise. */
  readonly pending: boolean;
  /** It is inside an array or another container. */
  readonly listed: boolean;
  /** False only for a Result whose type rules out an error. */
  readonly canFail: boolean;
}

// A value is known by a set of members that only it has. Names of types and packages change when declarations are bundled.
const resultMembers = ["ok", "isOkay", "mapValue", "thenWith", "orElseThrowUnchecked"];
const asyncResultMembers = ["then", "mapValue", "thenWith", "onError"];
const otherMembers = {
  Maybe: ["present", "isJust", "mapNullable", "ifNothing"],
  Either: ["side", "flatMapLeft", "getLeft", "toResult"],
  Optional: ["callOrCrash", "whenNotIn"],
  Chain: ["lazyApply", "lazyMap"],
  Condition: ["thenApply", "thenMap", "thenTo"],
  Guard: ["guardMap", "onErrorReturnItem", "toResult"],
  Collector: ["~item", "forEach", "toList"],
  Lazy: ["isEvaluated", "value", "map"],
  LinkedList: ["headOptional", "traverseBackwards"],
  MergedList: ["size", "contains", "stream", "at", "slice", "toArray", "toJSON"],
  Tx: ["client", "attempt", "afterCommit", "afterRollback"],
};

/** Every type of mon's that the rules know. */
export type Family = Kind | keyof typeof otherMembers;

export const isRecipe = (kind: Family): kind is RecipeKind =>
  ["Try", "AsyncTry", "Transactional", "Locker", "Executable"].includes(kind);

export const has = (type: Type, members: string[]) => members.every((member) => type.getProperty(member));

export function typeOfMember(checker: TypeChecker, type: Type, name: string): Type | undefined {
  const member = type.getProperty(name);
  return member && checker.getTypeOfSymbol(member);
}

/** The members of a union, or of a type parameter's constraint. */
export function variantsOf(checker: TypeChecker, type: Type): Type[] {
  const bound = checker.getBaseConstraintOfType(type) ?? type;
  return bound.isUnion() ? bound.types : [bound];
}

/** The types that `await` may give for a type. */
export const settledVariantsOf = (checker: TypeChecker, type: Type): Type[] =>
  variantsOf(checker, type).flatMap((variant) => variantsOf(checker, checker.getAwaitedType(variant) ?? variant));

/** What a function returns. Of several overloads the last one counts, as it does in inference. */
export const returnTypeOf = (type: Type | undefined) => type?.getNonNullableType().getCallSignatures().at(-1)?.getReturnType();

export function typeArgumentsOf(checker: TypeChecker, type: Type): readonly Type[] {
  // Only a reference to a generic class or interface has a target that is a class or interface.
  const reference = type as Partial<TypeReference>;
  const count = reference.target?.typeParameters?.length;
  return count ? checker.getTypeArguments(reference as TypeReference).slice(0, count) : [];
}

/** Whether a type extends the built-in `Error`, and is no record that only has the same fields. */
export const isError = (type: Type) =>
  !!type.getProperty("stack")?.declarations?.some(({ parent }) => declaredNameOf(parent) === "Error");

/** The name of a declaration in the compiler's tree, less the suffix by which a bundler tells two of one name apart. */
export function declaredNameOf(declaration: object | undefined): string | undefined {
  const name = declaration && "name" in declaration ? declaration.name : undefined;
  return name && typeof name === "object" && "text" in name ? String(name.text).replace(/\$\d+$/, "") : undefined;
}

// The compiler spells a member whose key is a symbol `__@iterator@12`, and mon starts those that exist only as types with `~`.
const isHidden = (name: string) => name.startsWith("__@") || name.startsWith("~");
const hasSymbol = (type: Type, symbol: string) => type.getProperties().some(({ name }) => name.split("@")[1] === symbol);
export const isAsyncIterable = (type: Type) => hasSymbol(type, "asyncIterator");
const isIterable = (type: Type) => hasSymbol(type, "iterator") || isAsyncIterable(type);

export function kindOf(checker: TypeChecker, type: Type): Kind | undefined {
  const settlesToResult = (outcome: Type) => settledVariantsOf(checker, outcome).some((variant) => has(variant, resultMembers));

  if (has(type, resultMembers)) return "Result";
  if (has(type, asyncResultMembers) && settlesToResult(type)) return "AsyncResult";
  if (has(type, ["flatMapTry", "withManager"])) return "Transactional";
  if (has(type, ["flatMapTry", "withLock"])) return "Locker";

  const [execute] = typeOfMember(checker, type, "execute")?.getCallSignatures() ?? [];
  if (!execute) return undefined;
  if (has(type, ["flatMapTry", "mapTry"]) && settlesToResult(execute.getReturnType()))
    return has(execute.getReturnType(), ["then"]) ? "AsyncTry" : "Try";
  // A user's own service can have just an `execute` too, but not with mon's options.
  const [options] = execute.parameters;
  const takesExecuteOptions = options && has(checker.getTypeOfSymbol(options).getNonNullableType(), ["onCleanupError"]);
  return takesExecuteOptions && type.getProperties().filter(({ name }) => !isHidden(name)).length === 1
    ? "Executable"
    : undefined;
}

/** Which of mon's types a type is, if every member of its union is one of them. */
export function familyOf(checker: TypeChecker, type: Type): Family | undefined {
  // The keys of a literal are known.
  const others = Object.keys(otherMembers) as (keyof typeof otherMembers)[];
  const families = variantsOf(checker, type).map(
    (variant) => kindOf(checker, variant) ?? others.find((family) => has(variant, otherMembers[family])),
  );
  return families.includes(undefined) ? undefined : families[0];
}

/** The types of what a container holds: an array, another iterable, a Chain, a record by key, or what `Promise.allSettled` gives. */
function contentsOf(checker: TypeChecker, type: Type): readonly (Type | undefined)[] {
  if (checker.isArrayType(type) || checker.isTupleType(type)) return [type.getNumberIndexType()];
  if (isIterable(type) || has(type, ["~item"]) || has(type, otherMembers.Either)) return typeArgumentsOf(checker, type);
  if (type.getSymbol()?.name === "PromiseFulfilledResult") return [typeOfMember(checker, type, "value")];
  return [type.getStringIndexType()];
}

/** Lists the values of mon's that a type may be, looking into unions, constraints, promises and containers. */
export function findValues(checker: TypeChecker, root: Type): Found[] {
  type Place = Pick<Found, "pending" | "listed">;

  // An object is a container only if it holds nothing else: one with a Result among its fields is data.
  const searchFields = (type: Type, place: Place, depth: number): Found[] => {
    if (!["__object", "__type"].includes(type.getSymbol()?.name ?? "")) return [];
    const found: Found[] = [];
    for (const field of type.getProperties()) {
      const values = search(checker.getTypeOfSymbol(field), place, depth);
      if (values.length === 0) return [];
      found.push(...values);
    }
    return found;
  };

  // The depth is bounded because a type can hold itself, or ever new instances of itself.
  const search = (type: Type, place: Place, depth: number): Found[] =>
    variantsOf(checker, type).flatMap((variant) => {
      const kind = kindOf(checker, variant);
      if (kind) {
        const error = typeOfMember(checker, variant, "error");
        const canFail = kind !== "Result" || (error !== undefined && error !== checker.getNeverType());
        return { kind, canFail, listed: place.listed, pending: place.pending || kind === "AsyncResult" };
      }
      if (depth === 0) return [];
      const awaited = has(variant, ["then"]) && checker.getAwaitedType(variant);
      if (awaited) return search(awaited, { ...place, pending: true }, depth - 1);
      const inside = { ...place, listed: true };
      return [
        ...contentsOf(checker, variant).flatMap((content) => (content ? search(content, inside, depth - 1) : [])),
        ...searchFields(variant, inside, depth - 1),
      ];
    });

  return search(root, { pending: false, listed: false }, 4);
}
