import {
  branchName,
  defaultLiteral,
  type DefaultValue,
  type Field,
  type FieldPart,
  type FixedEntity,
  type Literals,
  logicalValue,
  type PrimitiveType,
  type RecordEntity,
  SofaError,
} from "@sofa/cli/template";
import { isWrapped } from "./avsc/values.ts";
import type { Module } from "./module.ts";
import { propertyName } from "./naming.ts";
import { conversionOf } from "./options.ts";
import { list, literalKey, quote } from "./text.ts";

/** The defaults of a record's fields, as expressions that make a new value each time. */
export class Defaults {
  readonly #module: Module<RecordEntity>;
  readonly #isAvsc: boolean;
  readonly #literals: Literals = {
    null: "null",
    scalar: (value, type) => this.#scalar(value, type),
    enum: quote,
    array: (items) => list("[", items.map((item) => item.print()), "]"),
    map: (entries, type) => {
      if (this.#isAvsc) {
        return list("{", entries.map(([key, item]) => `${literalKey(key)}: ${item.print()}`), "}");
      }
      const pairs = entries.map(([key, item]) => `[${quote(key)}, ${item.print()}]`);
      const map = `new ${this.#module.type(type)}`;
      return pairs.length > 0 ? list(`${map}([`, pairs, "])") : `${map}()`;
    },
    record: (fields, type) => this.#record(fields, type),
    union: ({ type, print }, union) => {
      const name = branchName(type);
      if (!this.#isAvsc) return list("{", [`type: ${quote(name)}`, `value: ${print()}`], "}");
      return isWrapped(union) ? list("{", [`${literalKey(name)}: ${print()}`], "}") : print();
    },
  };

  constructor(module: Module<RecordEntity>) {
    this.#module = module;
    this.#isAvsc = module.options.values === "avsc";
  }

  /** A field's default; `undefined` if it has none, or none that fits. */
  of(field: Field): string | undefined {
    const { warn, entity } = this.#module.context;
    try {
      return defaultLiteral(field, entity, this.#literals);
    } catch (error) {
      if (!(error instanceof SofaError)) throw error;
      warn(
        `The default of ${entity.schema.fullname}.${field.name} is left out: ${error.message}`,
        "Change the default, or set the field before you encode.",
      );
      return undefined;
    }
  }

  #scalar(value: DefaultValue, type: PrimitiveType | FixedEntity): string {
    const { options, imports } = this.#module;
    if (conversionOf(type, options)) return this.#logical(logicalValue(type, value));
    switch (type.kind) {
      case "null":
      case "boolean":
      case "int":
      case "double":
        return number(value);
      case "float": {
        // What is read back is the nearest float, and should equal what was written.
        const isExact = Object.is(Math.fround(value as number), value);
        return isExact ? number(value) : `${imports.global("Math")}.fround(${value})`;
      }
      case "long":
        if (options.avscLong === "both" && Number.isSafeInteger(Number(value))) return `${value}`;
        if (options.long === "bigint") return `${value}n`;
        return Number.isSafeInteger(Number(value))
          ? `${value}`
          : unfit(`expected a safe integer, found ${value}`);
      case "string":
        return quote(value as string);
      case "bytes":
      case "fixed": {
        const bytes = this.#isAvsc ? this.#module.buffer() : imports.global("Uint8Array");
        return `${bytes}.from([${(value as Uint8Array).join(", ")}])`;
      }
    }
  }

  #record(fields: readonly FieldPart[], type: RecordEntity): string {
    const { options, imports } = this.#module;
    // A record's own defaults are left to it, so that a chain of them is not spelled out each time.
    const given = fields.filter(({ isDefault }) => !isDefault).map(({ field, print }) =>
      `${literalKey(propertyName(field, type, options))}: ${print()}`
    );
    const maker = options.style === "classes"
      ? `new ${imports.value(type)}`
      : `${this.#module.zodName(type)}.parse`;
    return list(`${maker}({`, given, "})");
  }

  #logical(value: DefaultValue | Date): string {
    if (typeof value === "string") return quote(value);
    if (value instanceof Date) {
      return `new ${this.#module.imports.global("Date")}(${quote(value.toISOString())})`;
    }
    return list("{", Object.entries(value!).map(([part, count]) => `${part}: ${count}`), "}");
  }
}

function number(value: DefaultValue): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

function unfit(reason: string): never {
  throw new SofaError(reason);
}
