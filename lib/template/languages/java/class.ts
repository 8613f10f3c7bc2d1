import type {
  Entity,
  EnumEntity,
  FixedEntity,
  Model,
  RecordEntity,
  Type,
  UnionType,
} from "../../../model/types.ts";
import type { JavaImports } from "./imports.ts";
import { constantsOf, type JavaMembers, membersOf, type SpecificOptions } from "./members.ts";
import { classOf, logicalClass, printType } from "./type.ts";

/** How to call the class of a record, as {@link javaClass} gives it. */
export interface JavaRecordClass extends JavaMembers {
  /** Whether it has a constructor that takes all fields in order. Java allows 255 parameters. */
  readonly hasFullConstructor: boolean;
  /** Like `javaType`, for a type in its fields, but a union of several types is its interface. */
  type(type: Type, options?: { readonly boxed?: boolean }): string;
}

/** How to name the constants of an enum, as {@link javaClass} gives it. */
export interface JavaEnumClass {
  /** The constant for each symbol, in order. */
  readonly constants: readonly string[];
}

/** How to convert the class of a fixed type, as {@link javaClass} gives it. */
export interface JavaFixedClass {
  /** An expression that makes a value from an expression of `byte[]`. */
  fromBytes(bytes: string): string;
  /** An expression that reads the `byte[]` from an expression of this class. */
  toBytes(value: string): string;
}

/**
 * How to call the class that the `java` generator writes for an entity, from the file with these
 * imports. Pass the entity under that generator's naming; `javaType` gives the class's own name.
 * A fixed `decimal` or `uuid` has no class, and gives `undefined`. Make the imports from the
 * template's context, since `avro: true` changes some names.
 *
 * ```ts
 * import { javaClass, JavaImports, loadModel, type RecordEntity } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * const order = javaClass(model.get("shop.Order") as RecordEntity, new JavaImports({ namespace: "app" }));
 * const items = order.properties.find(({ field }) => field.name === "items")!;
 * strictEqual(`${order.type(items.field.type)} ${items.getter}()`, "List<OrderItem> getItems()");
 * ```
 */
export function javaClass(entity: RecordEntity, imports: JavaImports): JavaRecordClass;
/** The constants of an enum's class. */
export function javaClass(entity: EnumEntity, imports: JavaImports): JavaEnumClass;
/** How to make and read a fixed value; `undefined` where it is a `BigDecimal` or a `UUID`. */
export function javaClass(entity: FixedEntity, imports: JavaImports): JavaFixedClass | undefined;
export function javaClass(
  entity: Entity,
  imports: JavaImports,
): JavaRecordClass | JavaEnumClass | JavaFixedClass | undefined {
  switch (entity.kind) {
    case "record":
      return recordClass(entity, imports);
    case "enum":
      return { constants: constantsOf(entity, !!specificOptions(entity, imports)) };
    case "fixed":
      return logicalClass(entity) ? undefined : {
        fromBytes: (bytes) => `new ${imports.use(classOf(entity))}(${bytes})`,
        toBytes: (value) => `${value}.bytes()`,
      };
  }
}

function recordClass(record: RecordEntity, imports: JavaImports): JavaRecordClass {
  const members = membersOf(record, specificOptions(record, imports));
  const isOwnFile = record.name === imports.name && record.namespace === imports.namespace;
  if (isOwnFile) {
    imports.reserve(members.builder);
    for (const { name, branches } of members.unions.values()) {
      imports.reserve(name, ...branches.map((branch) => branch.name));
    }
  }

  function nameUnion(union: UnionType): string {
    const found = members.unions.get(union);
    if (!found) throw new TypeError(`This union is in no field of ${classOf(record)}`);
    return isOwnFile ? found.name : `${imports.use(classOf(record))}.${found.name}`;
  }

  return {
    ...members,
    hasFullConstructor: fitsConstructor(record),
    type: (type, options) => printType(type, options?.boxed ?? false, imports, nameUnion),
  };
}

const specificClasses = new WeakMap<Model, ReadonlySet<string>>();

/** Those of the generator with `avro: true` that writes this class. Others may know it by `overrides`. */
function specificOptions(entity: Entity, { generators }: JavaImports): SpecificOptions | undefined {
  const place = (each: Entity) => `${each.folder} ${classOf(each)}`;
  return generators.find(({ name, options, model }) => {
    if (name !== "java" || options?.avro !== true) return false;
    if (!specificClasses.has(model)) specificClasses.set(model, new Set(model.entities.map(place)));
    return specificClasses.get(model)!.has(place(entity));
  })?.options;
}

/** `this` takes one of the 255 places, and a `long` or a `double` two. */
function fitsConstructor({ fields }: RecordEntity): boolean {
  if (fields.length < 128) return true;
  const wide = fields.filter(({ type }) => /^(long|double)$/.test(printType(type, false)));
  return fields.length + wide.length < 255;
}
