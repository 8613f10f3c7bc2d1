// Compiles a schema to closures that check a value and write it.

import { defaultValue } from "../default_value.ts";
import type { Mapping } from "../logical.ts";
import type { RecordSchema, Schema, UnionSchema } from "../../schema/types.ts";
import { deeper, inField, inItem, invalid } from "../value_error.ts";
import { asArray, asMap, asSymbol, branchOf, isTagged } from "../values.ts";
import { FRONT, MOST_KEPT } from "./runtime/cursor.ts";
import { Writer } from "./runtime/writer.ts";

/** The writer that generated TypeScript carries, failing with a `ValueError`. */
export class Output extends Writer {
  override fail(reason: string): never {
    invalid(reason);
  }
}

/** Checks one value and writes it. The depth starts at 0. Throws `ValueError`. */
export type Write = (output: Output, value: unknown, depth: number) => void;

/** Taken while it is in use, since a getter in a value may encode another value. */
let spare: Output | undefined;

/** What writes the values of a schema, one after the other. */
export function valueWriter(schema: Schema, mapping: Mapping): Write {
  return new Compiler(mapping).compile(schema);
}

/** A function that writes a prefix, and then a value of the schema. It throws `ValueError`. */
export function encoder(
  schema: Schema,
  mapping: Mapping,
): (value: unknown, prefix?: Uint8Array) => Uint8Array {
  const write = valueWriter(schema, mapping);
  return (value, prefix) => {
    const output = spare ?? new Output();
    spare = undefined;
    output.position = output.empty = 0;
    if (prefix) output.copy(prefix);
    write(output, value, 0);
    if (output.empty > 0) output.checkEmpty(prefix);
    if (output.end <= MOST_KEPT) spare = output;
    if (output.position > FRONT) return output.buffer.slice(0, output.position);
    const bytes = new Uint8Array(output.position);
    bytes.set(output.front(output.position));
    return bytes;
  };
}

class Compiler {
  readonly #records = new Map<RecordSchema, Write>();

  constructor(readonly mapping: Mapping) {}

  compile(type: Schema): Write {
    const write = this.#underlying(type);
    const conversion = this.mapping.conversionOf(type);
    if (!conversion) return write;
    return (output, value, depth) => write(output, conversion.toUnderlying(value), depth);
  }

  #underlying(type: Schema): Write {
    switch (type.kind) {
      case "null":
        return (output, value) => output.null(value);
      case "boolean":
        return (output, value) => output.boolean(value);
      case "int":
        return (output, value) => output.int(value);
      case "long":
        return (output, value) => output.long(value);
      case "float":
        return (output, value) => output.float(value);
      case "double":
        return (output, value) => output.double(value);
      case "bytes":
        return (output, value) => output.bytes(value);
      case "string":
        return (output, value) => output.string(value);
      case "fixed":
        return (output, value) => output.fixed(value, type.size);
      case "enum": {
        const indexes = new Map<unknown, number>(type.symbols.map((symbol, at) => [symbol, at]));
        return (output, value) =>
          output.branch(indexes.get(value) ?? type.symbols.indexOf(asSymbol(type, value)));
      }
      case "array":
        return writeArray(this.compile(type.elementType));
      case "map":
        return writeMap(this.compile(type.elementType));
      case "union":
        return writeUnion(type, type.types.map((branch) => this.compile(branch)));
      case "record":
        if (!this.#records.has(type)) this.#records.set(type, this.#record(type));
        return this.#records.get(type)!;
    }
  }

  #record(type: RecordSchema): Write {
    const { fields } = type;
    const { records, conversionOf } = this.mapping;
    // Compiled on first use, so that neither a cycle nor a long chain of records recurses here.
    let writes: Write[] | undefined;
    return (output, record, depth) => {
      writes ??= fields.map((field) => this.compile(field.type));
      const values = records.valuesOf(type, record);
      const inner = deeper(depth);
      const start = output.position;
      let index = 0;
      try {
        for (; index < writes.length; index++) {
          let value = values[index];
          if (value === undefined) value = defaultValue(fields[index], records, conversionOf);
          writes[index](output, value, inner);
        }
      } catch (error) {
        throw inField(error, fields[index].name);
      }
      if (output.position === start) output.empty++;
    };
  }
}

function writeArray(write: Write): Write {
  return (output, value, depth) => {
    const items = asArray(value);
    const inner = deeper(depth);
    if (items.length > 0) output.int(items.length);
    let index = 0;
    try {
      for (; index < items.length; index++) write(output, items[index], inner);
    } catch (error) {
      throw inItem(error, index);
    }
    output.byte(0);
  };
}

function writeMap(write: Write): Write {
  return (output, value, depth) => {
    const entries = asMap(value);
    const inner = deeper(depth);
    if (entries.size > 0) output.int(entries.size);
    for (const [key, item] of entries) {
      output.string(key);
      try {
        write(output, item, inner);
      } catch (error) {
        throw inItem(error, key as string);
      }
    }
    output.byte(0);
  };
}

function writeUnion(union: UnionSchema, writes: readonly Write[]): Write {
  const tagged = isTagged(union);
  const absent = union.types.findIndex(({ kind }) => kind === "null");
  const isOptional = !tagged && writes.length === 2;
  return (output, value, depth) => {
    const index = !isOptional ? branchOf(union, value) : value === null ? absent : 1 - absent;
    output.branch(index);
    if (value === null) return;
    writes[index](output, tagged ? (value as { value: unknown }).value : value, depth);
  };
}
