import { defaultValue } from "../values/default_value.ts";
import { toAvroJson } from "../values/avro_json.ts";
import { AvroError } from "../values/binary/runtime/cursor.ts";
import { formOf } from "../values/plain_json/form_of.ts";
import type { JsonForm } from "../values/plain_json/runtime/forms.ts";
import { converted } from "../values/plain_json/runtime/records.ts";
import type { RecordSchema } from "../schema/types.ts";
import { inField, refuse, ValueError } from "../values/value_error.ts";
import { isTagged, type RecordForm, unknownField } from "../values/values.ts";
import { InvalidValueError } from "./errors.ts";
import { ParsedSchema, type Schema } from "./schema.ts";

/** Records as {@link GenericRecord}s. The class sets it, as it reaches their private fields. */
export let GENERIC_RECORDS: RecordForm;

/**
 * A record of any schema, with its fields by name.
 *
 * ```ts
 * import { GenericRecord, parseSchema } from "@sofa/cli/bindings";
 * import { strictEqual } from "node:assert";
 *
 * const fields = [{ name: "age", type: "int" }, { name: "city", type: "string", default: "Oslo" }];
 * const member = new GenericRecord(parseSchema({ type: "record", name: "Member", fields }));
 * member.put("age", 34);
 * strictEqual(member.get("age"), 34);
 * strictEqual(member.get("city"), "Oslo");
 * ```
 */
export class GenericRecord {
  readonly #type: RecordSchema;
  readonly #schema: ParsedSchema;
  /** An ordinary property, or else a test's deep comparison would find any two records equal. */
  private values: unknown[] = [];

  /** A record with no field set. The schema is a record's, or that of a nullable record. */
  constructor(schema: Schema) {
    const given = ParsedSchema.from(schema);
    this.#type = given.type.kind === "record" ? given.type : recordIn(given);
    this.#schema = given.type === this.#type ? given : ParsedSchema.of(this.#type);
  }

  /** The record's schema. */
  getSchema(): Schema {
    return this.#schema;
  }

  /** A field's value. An unset field has its default, or else `undefined`. `T` is not checked. */
  get<T = unknown>(name: string): T {
    const index = this.#schema.indexOf(name);
    const field = this.#type.fields[index];
    if (this.values[index] === undefined && field.default !== undefined) {
      try {
        // Kept, so that what is added to a default list is written too.
        this.values[index] = defaultValue(field, GENERIC_RECORDS);
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        throw new InvalidValueError(error.reason, name, this.#type.fullname);
      }
    }
    return this.values[index] as T;
  }

  /** Sets a field, and returns the record. The value is checked when the record is written. */
  put(name: string, value: unknown): this {
    this.values[this.#schema.indexOf(name)] = value;
    return this;
  }

  /**
   * The record as plain JSON, which `JSON.stringify` prints. A field that is unset, and has no
   * default, is left out. A wrong value is an {@link InvalidValueError}.
   */
  toJSON(): { [field: string]: unknown } {
    try {
      return converted(jsonForm(this.#type).print, this) as { [field: string]: unknown };
    } catch (error) {
      if (!(error instanceof AvroError)) throw error;
      throw new InvalidValueError(error.reason, error.path, this.#type.fullname);
    }
  }

  /** The record in Avro's JSON encoding, or why it has none. */
  toString(): string {
    try {
      return toAvroJson(this.#type, this, GENERIC_RECORDS);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      return `${this.#type.fullname} (${error.message})`;
    }
  }

  static {
    // A list makes many records of one schema in a row.
    let last: ParsedSchema | undefined;
    GENERIC_RECORDS = {
      create(type, values) {
        if (last?.type !== type) last = ParsedSchema.of(type);
        const record = new GenericRecord(last);
        record.values = values;
        return record;
      },
      creator(type) {
        const schema = ParsedSchema.of(type);
        return (values) => {
          const record = new GenericRecord(schema);
          record.values = values;
          return record;
        };
      },
      valuesOf(type, record) {
        if (!(record instanceof GenericRecord)) {
          refuse(`a GenericRecord of ${type.fullname}`, record);
        }
        return record.#type === type ? record.values : rearrange(record.values, record.#type, type);
      },
    };
    Object.defineProperty(this.prototype, Symbol.for("nodejs.util.inspect.custom"), {
      value(this: GenericRecord) {
        return Object.fromEntries(this.#type.fields.map(({ name }) => [name, this.get(name)]));
      },
    });
  }
}

const fieldForms = new WeakMap<RecordSchema, readonly JsonForm[]>();

/** How the records of a schema become JSON. They are not read from it. */
function jsonForm(type: RecordSchema): JsonForm {
  return {
    print(out, record, at) {
      if (!fieldForms.has(type)) {
        fieldForms.set(type, type.fields.map((field) => formOf(field.type, jsonForm)));
      }
      const forms = fieldForms.get(type)!;
      out.enter(at);
      try {
        const values = GENERIC_RECORDS.valuesOf(type, record);
        const entries = type.fields.flatMap((field, index) => {
          let value = values[index];
          if (value === undefined && field.default === undefined) return [];
          if (value === undefined) value = defaultValue(field, GENERIC_RECORDS);
          return [[field.name, forms[index].print(out, value, field.name)]];
        });
        out.leave();
        return Object.fromEntries(entries);
      } catch (error) {
        if (error instanceof ValueError) out.fail(error.message, at);
        throw out.within(at, error);
      }
    },
    parse: (out, _json, at) => out.fail("a GenericRecord is not read from JSON", at),
  };
}

function recordIn({ type }: ParsedSchema): RecordSchema {
  const inner = type.kind === "union" && !isTagged(type) ? type.types : [];
  const record = inner.find((each) => each.kind === "record");
  if (record) return record;
  throw new TypeError(
    `A GenericRecord needs a record's schema, not one of the type ${type.kind}. ` +
      "getElementType() leads into an array or a map, and getTypes() into a union.",
  );
}

/** The values of an embedded record whose schema was parsed apart, by the names of its fields. */
function rearrange(values: readonly unknown[], from: RecordSchema, to: RecordSchema): unknown[] {
  if (from.fullname !== to.fullname) {
    throw new ValueError(`expected a GenericRecord of ${to.fullname}, found ${from.fullname}`);
  }
  const left = new Map(from.fields.map(({ name }, index) => [name, values[index]]));
  const moved = to.fields.map(({ name }) => left.get(name));
  for (const { name } of to.fields) left.delete(name);
  for (const [name, value] of left) {
    if (value !== undefined) throw inField(unknownField(to, name), name);
  }
  return moved;
}
