import { branchName, nonNull } from "../model/type_helpers.ts";
import type {
  ArrayType,
  EnumEntity,
  Field,
  FixedEntity,
  MapType,
  RecordEntity,
  Type,
  UnionType,
} from "../model/types.ts";
import type { DefaultValue, PrimitiveType } from "../schema/types.ts";

/** A value inside a default. */
export interface LiteralPart {
  /** Its type. */
  readonly type: Type;
  /** The value itself. */
  readonly value: DefaultValue;
  /** Its literal. A part that is never printed causes no import. */
  print(): string;
}

/** The value of one field, inside the default of a record. */
export interface FieldPart extends LiteralPart {
  /** The field. */
  readonly field: Field;
  /** Whether the value is the field's own default, which a constructor may supply. */
  readonly isDefault: boolean;
}

/** How a language spells each kind of value. */
export interface Literals {
  /** No value. */
  readonly null: string;
  /** A primitive or fixed value. A logical type has its underlying value: see `logicalValue`. */
  scalar(value: DefaultValue, type: PrimitiveType | FixedEntity): string;
  /** A symbol of an enum. */
  enum(symbol: string, type: EnumEntity): string;
  /** A list. */
  array(items: readonly LiteralPart[], type: ArrayType): string;
  /** A map. */
  map(entries: readonly (readonly [key: string, item: LiteralPart])[], type: MapType): string;
  /** A record, with all its fields. */
  record(fields: readonly FieldPart[], type: RecordEntity): string;
  /**
   * The chosen branch of a union of several types; by default the branch's own literal. `owner` is
   * the record whose field has the union.
   */
  union?(branch: LiteralPart, type: UnionType, owner: RecordEntity): string;
}

/**
 * The default of a record's field as an expression, in any language; `undefined` if it has none.
 *
 * ```ts
 * import { defaultLiteral, type Literals, loadModel, type RecordEntity } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const ruby: Literals = {
 *   null: "nil",
 *   scalar: (value) => typeof value === "string" ? JSON.stringify(value) : String(value),
 *   enum: (symbol) => `:${symbol}`,
 *   array: (items) => `[${items.map((item) => item.print())}]`,
 *   map: (entries) => `{${entries.map(([key, item]) => `"${key}" => ${item.print()}`)}}`,
 *   record: (fields, { name }) => `${name}.new(${fields.map((each) => each.print())})`,
 * };
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order") as RecordEntity;
 * const status = order.fields.find(({ name }) => name === "status")!;
 * strictEqual(defaultLiteral(status, order, ruby), ":NEW");
 * ```
 */
export function defaultLiteral(
  field: Field,
  owner: RecordEntity,
  literals: Literals,
): string | undefined {
  return field.default === undefined ? undefined : walk(field.default, field.type, owner, literals);
}

type Members = { readonly [name: string]: DefaultValue };

function walk(value: DefaultValue, type: Type, owner: RecordEntity, literals: Literals): string {
  if (value === null) return literals.null;
  const part = (value: DefaultValue, type: Type, holder = owner): LiteralPart => ({
    type,
    value,
    print: () => walk(value, type, holder, literals),
  });
  switch (type.kind) {
    case "enum":
      return literals.enum(value as string, type);
    case "array":
      return literals.array((value as []).map((item) => part(item, type.elementType)), type);
    case "map": {
      const entries = [...value as ReadonlyMap<string, DefaultValue>];
      return literals.map(entries.map(([key, item]) => [key, part(item, type.elementType)]), type);
    }
    case "record": {
      const fields = type.fields.map((field) => {
        const given = (value as Members)[field.name];
        return { ...part(given, field.type, type), field, isDefault: same(field.default, given) };
      });
      return literals.record(fields, type);
    }
    case "union": {
      if (nonNull(type) !== type) return walk(value, nonNull(type), owner, literals);
      const chosen = value as Members;
      const branch = part(chosen.value, type.types.find((t) => branchName(t) === chosen.type)!);
      return literals.union ? literals.union(branch, type, owner) : branch.print();
    }
    default:
      return literals.scalar(value, type);
  }
}

/** Whether two defaults of one type are equal. Their parts are mostly shared, which ends it early. */
function same(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  const [these, those] = [a, b].map((each) =>
    each instanceof Map ? [...each] : Object.values(each)
  );
  return these.length === those.length && these.every((part, index) => same(part, those[index]));
}
