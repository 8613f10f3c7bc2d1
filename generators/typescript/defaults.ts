import {
  branchName,
  type DefaultValue,
  type Field,
  logicalValue,
  nonNull,
  type PrimitiveType,
  type RecordEntity,
  SofaError,
  type Type,
} from "@sofa/cli/template";
import type { Module } from "./module.ts";
import { propertyName } from "./naming.ts";
import { conversionOf } from "./options.ts";
import { list, literalKey, quote } from "./text.ts";

type Fields = { readonly [name: string]: DefaultValue };

/** The defaults of a record's fields, as expressions that make a new value each time. */
export class Defaults {
  readonly #module: Module<RecordEntity>;

  constructor(module: Module<RecordEntity>) {
    this.#module = module;
  }

  /** A field's default; `undefined` if it has none, or none that fits. */
  of(field: Field): string | undefined {
    if (field.default === undefined) return undefined;
    try {
      return this.#literal(field.type, field.default);
    } catch (error) {
      if (!(error instanceof SofaError)) throw error;
      const { warn, entity } = this.#module.context;
      warn(
        `The default of ${entity.schema.fullname}.${field.name} is left out: ${error.message}`,
        "Change the default, or set the field before you encode.",
      );
      return undefined;
    }
  }

  #literal(type: Type, value: DefaultValue): string {
    if (value === null) return "null";
    const { options, imports } = this.#module;
    if (conversionOf(type, options)) {
      return this.#logical(logicalValue(type as PrimitiveType, value));
    }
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
        if (options.long === "bigint") return `${value}n`;
        return Number.isSafeInteger(Number(value))
          ? `${value}`
          : unfit(`expected a safe integer, found ${value}`);
      case "string":
      case "enum":
        return quote(value as string);
      case "bytes":
      case "fixed":
        return `${imports.global("Uint8Array")}.from([${(value as Uint8Array).join(", ")}])`;
      case "array":
        return list("[", (value as []).map((item) => this.#literal(type.elementType, item)), "]");
      case "map": {
        const entries = [...value as Map<string, DefaultValue>]
          .map(([key, item]) => `[${quote(key)}, ${this.#literal(type.elementType, item)}]`);
        const map = `new ${this.#module.type(type)}`;
        return entries.length > 0 ? list(`${map}([`, entries, "])") : `${map}()`;
      }
      case "union": {
        if (nonNull(type) !== type) return this.#literal(nonNull(type), value);
        const { type: name, value: inner } = value as Fields;
        const branch = type.types.find((branch) => branchName(branch) === name)!;
        const tag = `type: ${quote(name as string)}`;
        return list("{", [tag, `value: ${this.#literal(branch, inner)}`], "}");
      }
      case "record":
        return this.#record(type, value as Fields);
    }
  }

  #record(type: RecordEntity, value: Fields): string {
    const { options, imports } = this.#module;
    // A record's own defaults are left to it, so that a chain of them is not spelled out each time.
    const others = type.fields.filter((field) => !same(field.default, value[field.name]));
    const given = others.map((field) => {
      const name = literalKey(propertyName(field, type, options));
      return `${name}: ${this.#literal(field.type, value[field.name])}`;
    });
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

/** Whether two defaults of one type are equal. Their parts are mostly shared, which ends it early. */
function same(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  const [these, those] = [a, b].map((each) =>
    each instanceof Map ? [...each] : Object.values(each)
  );
  return these.length === those.length && these.every((part, index) => same(part, those[index]));
}

function number(value: DefaultValue): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

function unfit(reason: string): never {
  throw new SofaError(reason);
}
