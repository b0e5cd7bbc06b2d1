import type { Type, TypeChecker } from "typescript";

/** The kinds of mon's values that must be used. */
export type Kind = "Result" | "AsyncResult" | "Try" | "Transactional" | "Locker" | "Executable";

/** One of mon's values that a type may be, or hold. */
export interface Found {
  readonly kind: Kind;
  /** It is an AsyncResult, or is inside a promise. */
  readonly pending: boolean;
  /** It is inside an array. */
  readonly listed: boolean;
  /** False only for a Result whose type rules out an error. */
  readonly canFail: boolean;
}

// A value is known by a set of members that only it has. Names of types and packages change when declarations are bundled.
const resultMembers = ["ok", "isOkay", "mapValue", "thenWith", "orElseThrowUnchecked"];
const asyncResultMembers = ["then", "mapValue", "thenWith", "onError"];

const has = (type: Type, members: string[]) => members.every((member) => type.getProperty(member));

/** Lists the values of mon's that a type may be, looking into unions, constraints, promises and arrays. */
export function findValues(checker: TypeChecker, root: Type): Found[] {
  const typeOfMember = (type: Type, name: string) => {
    const member = type.getProperty(name);
    return member && checker.getTypeOfSymbol(member);
  };
  const variantsOf = (type: Type): Type[] => {
    const bound = checker.getBaseConstraintOfType(type) ?? type;
    return bound.isUnion() ? bound.types : [bound];
  };
  const settlesToResult = (type: Type) =>
    variantsOf(checker.getAwaitedType(type) ?? type).some((variant) => has(variant, resultMembers));
  const signaturesOfExecute = (type: Type) => typeOfMember(type, "execute")?.getCallSignatures() ?? [];
  const executesToResult = (type: Type) =>
    signaturesOfExecute(type).some((signature) => settlesToResult(signature.getReturnType()));
  const takesExecuteOptions = (type: Type) =>
    signaturesOfExecute(type).some(
      ({ parameters: [options] }) => options && has(checker.getTypeOfSymbol(options).getNonNullableType(), ["onCleanupError"]),
    );

  const kindOf = (type: Type): Kind | undefined => {
    if (has(type, resultMembers)) return "Result";
    if (has(type, asyncResultMembers) && settlesToResult(type)) return "AsyncResult";
    if (has(type, ["flatMapTry", "withManager"])) return "Transactional";
    if (has(type, ["flatMapTry", "withLock"])) return "Locker";
    if (has(type, ["flatMapTry", "mapTry"]) && executesToResult(type)) return "Try";
    // A user's own service can have just an `execute` too, but not with mon's options.
    if (type.getProperties().length === 1 && takesExecuteOptions(type)) return "Executable";
    return undefined;
  };

  // The depth is bounded because a type can hold itself, or ever new instances of itself.
  const search = (type: Type, place: Pick<Found, "pending" | "listed">, depth: number): Found[] =>
    variantsOf(type).flatMap((variant) => {
      const kind = kindOf(variant);
      if (kind) {
        const error = typeOfMember(variant, "error");
        const canFail = kind !== "Result" || (error !== undefined && error !== checker.getNeverType());
        return { kind, canFail, listed: place.listed, pending: place.pending || kind === "AsyncResult" };
      }
      if (depth === 0) return [];
      const element = (checker.isArrayType(variant) || checker.isTupleType(variant)) && variant.getNumberIndexType();
      if (element) return search(element, { ...place, listed: true }, depth - 1);
      const awaited = has(variant, ["then"]) && checker.getAwaitedType(variant);
      return awaited ? search(awaited, { ...place, pending: true }, depth - 1) : [];
    });

  return search(root, { pending: false, listed: false }, 4);
}
