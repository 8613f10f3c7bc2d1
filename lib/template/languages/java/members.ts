import { nonNull } from "../../../model/type_helpers.ts";
import type { EnumEntity, Field, RecordEntity, Type, UnionType } from "../../../model/types.ts";
import { capitalize, singular, uncapitalize } from "../../../model/words.ts";
import { javaIdentifier } from "./text.ts";

/** A field, and the names that its class has for it. */
export interface JavaProperty {
  /** The field. */
  readonly field: Field;
  /** A name for a variable that holds it, distinct in its class: `orderId`. */
  readonly variable: string;
  /** Its getter: `getOrderId`. It never returns an `Optional`. */
  readonly getter: string;
  /** The getter that returns an `Optional`, if the option `optionalGetters` gives it one. */
  readonly optionalGetter?: string;
  /** Its setter, in the class and in the builder: `setOrderId`. */
  readonly setter: string;
  /** For a list of records, the method that adds one: `addItem`. */
  readonly adder?: string;
}

/** The sealed interface for a union of several types, nested in the class that has the field. */
export interface JavaUnion {
  /** Its simple name: `PaymentUnion`. */
  readonly name: string;
  /** For each branch but `null`, a Java record nested in it, such as `OfCard`, with a `value()`. */
  readonly branches: readonly { readonly type: Type; readonly name: string }[];
}

/** The names inside a record's class. */
export interface JavaMembers {
  /** One for each field, in order. */
  readonly properties: readonly JavaProperty[];
  /** Every union of several types in its fields, however deep in lists and maps. */
  readonly unions: ReadonlyMap<UnionType, JavaUnion>;
  /** The simple name of the nested class that the static `builder()` returns. */
  readonly builder: string;
}

/** What follows `get` in the methods that a class has anyway. */
const OBJECT_STEMS = ["Class"];
const SPECIFIC_STEMS = [
  ...OBJECT_STEMS,
  "Schema",
  "ClassSchema",
  "SpecificData",
  "Encoder",
  "Decoder",
];
const ERROR_STEMS = [
  ...SPECIFIC_STEMS,
  ...["Cause", "LocalizedMessage", "Message", "StackTrace", "Suppressed", "Value"],
];

/** The options of a `java` generator with `avro: true`. */
export type SpecificOptions = { readonly optionalGetters?: unknown };

const knownMembers = new Map<unknown, WeakMap<RecordEntity, JavaMembers>>();

/** The names inside a record's class, which is plain or, with these options, a `SpecificRecord`. */
export function membersOf(record: RecordEntity, specific?: SpecificOptions): JavaMembers {
  const style = specific && (specific.optionalGetters ?? false);
  if (!knownMembers.has(style)) knownMembers.set(style, new WeakMap());
  const known = knownMembers.get(style)!;
  const inherited = !specific ? OBJECT_STEMS : record.isError ? ERROR_STEMS : SPECIFIC_STEMS;
  let members = known.get(record);
  if (!members) known.set(record, members = nameMembers(record, inherited, style));
  return members;
}

/** The constant for each symbol. Avro's readers add a `$` to those that they think reserved. */
export function constantsOf({ symbols }: EnumEntity, isSpecific: boolean): string[] {
  if (isSpecific) {
    const isReserved = (symbol: string) =>
      symbol === "Builder" || javaIdentifier(symbol) !== symbol;
    return symbols.map((symbol) => isReserved(symbol) ? `${symbol}$` : symbol);
  }
  const taken = new Set(symbols);
  return symbols.map((symbol) => {
    const constant = javaIdentifier(symbol);
    return constant === symbol ? symbol : claim(constant, taken);
  });
}

function nameMembers(
  record: RecordEntity,
  inherited: readonly string[],
  optional: unknown,
): JavaMembers {
  const stems = stemsOf(record.fields, inherited);
  const taken = new Set(optional ? stems : []);
  function getters({ nullable }: Field, stem: string) {
    const getter = `get${stem}`;
    if (optional === true) {
      return { getter, optionalGetter: `get${claim(`Optional${stem}`, taken)}` };
    }
    if (optional !== "all" && !(optional === "nullable" && nullable)) return { getter };
    return { getter: `get${claim(`${stem}OrNull`, taken)}`, optionalGetter: getter };
  }
  const variables = new Set<string>();
  const adders = new Set<string>();
  const properties = record.fields.map((field, index) => ({
    field,
    variable: claim(variableOf(stems[index]), variables),
    ...getters(field, stems[index]),
    setter: `set${stems[index]}`,
    adder: field.owned && nonNull(field.type).kind === "array"
      ? claim(`add${singular(stems[index])}`, adders)
      : undefined,
  }));

  // A nested class cannot have its outer class's name, and a class of the default package has no
  // longer name to go by if a nested one hides it.
  const outer = [record, ...record.dependencies.filter(({ namespace }) => !namespace)]
    .map(({ name }) => name);
  const nested = new Set(outer);
  const builder = claim("Builder", nested);
  const unions = new Map<UnionType, JavaUnion>();

  function findUnions(type: Type, stem: string): void {
    if (type.kind === "array" || type.kind === "map") findUnions(type.elementType, stem);
    if (type.kind !== "union") return;
    if (type.types.length > (type.nullable ? 2 : 1)) {
      const name = claim(javaIdentifier(`${stem}Union`), nested);
      unions.set(type, { name, branches: branchesOf(type, new Set([...outer, name])) });
    }
    for (const branch of type.types) findUnions(branch, stem + (unions.has(type) ? "Item" : ""));
  }
  record.fields.forEach(({ type }, index) => findUnions(type, stems[index]));
  return { properties, unions, builder };
}

/** What follows `get` and `set` for each field. */
function stemsOf(fields: readonly Field[], inherited: readonly string[]): string[] {
  const wanted = fields.map(({ name }) => joinWords(name) || "Field");
  const taken = new Set(inherited);
  // Of `id`, `Id` and `_id`, it is `id` that gets `getId`, wherever it stands.
  const plain = wanted.map((stem, index) =>
    uncapitalize(stem) === fields[index].name ? claim(stem, taken) : undefined
  );
  return plain.map((stem, index) => stem ?? claim(wanted[index], taken));
}

/** `URLPath` gives `urlPath`. The name `java` would hide the package of that name. */
function variableOf(stem: string): string {
  const name = /^.[A-Z]/.test(stem)
    ? stem.replace(/^[A-Z]+?(?=[A-Z][a-z]|[^A-Z]|$)/, (capitals) => capitals.toLowerCase())
    : uncapitalize(stem);
  return name === "java" ? "java_" : javaIdentifier(name);
}

function branchesOf(union: UnionType, taken: Set<string>): JavaUnion["branches"] {
  const types = union.types.filter(({ kind }) => kind !== "null");
  const labels = types.map((type) =>
    joinWords(
      "schema" in type
        ? type.schema.name
        : ("logicalType" in type && type.logicalType) || type.kind,
    )
  );
  const alike = Map.groupBy(labels, (label) => label);
  return types.map((type, index) => {
    const isShared = "schema" in type && alike.get(labels[index])!.length > 1;
    const label = isShared ? joinWords(type.schema.fullname) : labels[index];
    return { type, name: claim(`Of${label}`, taken) };
  });
}

/** `order_id` gives `OrderId`, and `orderID` gives `OrderID`, as with Avro's own compiler. */
function joinWords(name: string): string {
  return /[_.-]/.test(name) ? name.split(/[_.-]/).map(capitalize).join("") : capitalize(name);
}

/** Takes the name, with as many trailing `_` as make it new. */
function claim(wanted: string, taken: Set<string>): string {
  let name = wanted;
  while (taken.has(name)) name += "_";
  taken.add(name);
  return name;
}
