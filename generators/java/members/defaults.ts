import {
  branchName,
  code,
  defaultLiteral,
  type Field,
  type GeneratorContext,
  javaClass,
  type JavaImports,
  javaString,
  javaType,
  type LiteralPart,
  type Literals,
  type RecordEntity,
  type Type,
} from "@sofa/cli/template";
import { literal, UnfitDefault } from "./literals.ts";
import { collectionOf } from "./property.ts";

/** Writes the defaults of one record as Java expressions, each of which makes a new value. */
export class Defaults {
  /** The names that start an expression, such as `Status` in `Status.NEW`. */
  readonly qualifiers: Set<string> = new Set();
  readonly #record: RecordEntity;
  readonly #imports: JavaImports;
  readonly #warn: GeneratorContext["warn"];
  #needsMapOf = false;

  constructor(record: RecordEntity, imports: JavaImports, warn: GeneratorContext["warn"]) {
    this.#record = record;
    this.#imports = imports;
    this.#warn = warn;
  }

  /** What a new instance holds in this field; `undefined` where Java's own null or 0 will do. */
  initialValue(field: Field): string | undefined {
    if (field.default === null) return undefined;
    if (field.default === undefined) {
      const collection = field.nullable ? undefined : collectionOf(field.type);
      return collection && `new ${this.#imports.use(collection)}<>()`;
    }
    try {
      return defaultLiteral(field, this.#record, this.#literals());
    } catch (error) {
      if (!(error instanceof UnfitDefault)) throw error;
      this.#warn(
        `The default of ${this.#record.schema.fullname}.${field.name} ${error.message}`,
        "In Java the field starts as null. Correct the default, or remove it.",
      );
      return undefined;
    }
  }

  /** The methods that the expressions so far call. */
  helpers(): string | false {
    if (!this.#needsMapOf) return false;
    const [string, list, map, linkedMap] = [
      "java.lang.String",
      "java.util.List",
      "java.util.Map",
      "java.util.LinkedHashMap",
    ].map((name) => this.#imports.use(name));
    return code`
      /** Unlike the JDK's own, this map is mutable, keeps its order and takes null. */
      private static <V> ${map}<${string}, V> mapOf(${list}<${string}> keys, ${list}<V> values) {
        ${map}<${string}, V> map = new ${linkedMap}<>();
        for (int i = 0; i < keys.size(); i++) {
          map.put(keys.get(i), values.get(i));
        }
        return map;
      }
    `;
  }

  #literals(): Literals {
    const imports = this.#imports;
    return {
      null: "null",
      scalar: (value, type) => {
        const inner = literal(value, type, imports);
        return (type.kind === "fixed" && javaClass(type, imports)?.fromBytes(inner)) || inner;
      },
      enum: (symbol, type) => {
        const constant = javaClass(type, imports).constants[type.symbols.indexOf(symbol)];
        return `${this.#qualifier(type)}.${constant}`;
      },
      array: (items) => {
        const list = items.length > 0 ? this.#list(items) : "";
        return `new ${imports.use("java.util.ArrayList")}<>(${list})`;
      },
      map: (entries) => {
        if (entries.length === 0) return `new ${imports.use("java.util.LinkedHashMap")}<>()`;
        this.#needsMapOf = true;
        const keys = entries.map(([key]) => javaString(key)).join(", ");
        const values = this.#list(entries.map(([, item]) => item));
        return `mapOf(${imports.use("java.util.List")}.of(${keys}), ${values})`;
      },
      record: (fields, type) => this.#instance(fields, type),
      union: (chosen, type, owner) => {
        const self = javaClass(owner, imports);
        const { name } = self.unions.get(type)!.branches
          .find((each) => branchName(each.type) === branchName(chosen.type))!;
        const inner = chosen.print();
        return `new ${self.type(type)}.${name}(${inner})`;
      },
    };
  }

  #list(items: readonly LiteralPart[]): string {
    // A lone null would be taken for the array of arguments.
    const factory = items.length === 1 && items[0].value === null
      ? `${this.#imports.use("java.util.Collections")}.singletonList`
      : `${this.#imports.use("java.util.Arrays")}.asList`;
    return `${factory}(${items.map((item) => item.print()).join(", ")})`;
  }

  /** The full constructor runs no defaults, so a record's default may hold that same record. */
  #instance(fields: readonly LiteralPart[], record: RecordEntity): string {
    const { properties, hasFullConstructor } = javaClass(record, this.#imports);
    const values = fields.map((field) => field.print());
    if (hasFullConstructor) return `new ${javaType(record, this.#imports)}(${values.join(", ")})`;
    if (record === this.#record) throw new UnfitDefault("holds its own record, which is too wide");
    const calls = properties.map(({ setter }, index) => `\n    .${setter}(${values[index]})`);
    return `${this.#qualifier(record)}.builder()${calls.join("")}\n    .build()`;
  }

  #qualifier(type: Type): string {
    const name = javaType(type, this.#imports);
    this.qualifiers.add(name.split(".")[0]);
    return name;
  }
}
