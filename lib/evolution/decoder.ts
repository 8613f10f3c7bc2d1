// Compiles a pair of schemas to closures that read the writer's bytes as the reader's values.

import { defaultValue } from "../values/default_value.ts";
import type { Mapping } from "../values/logical.ts";
import { branchNameOf } from "../schema/names.ts";
import type {
  ArraySchema,
  EnumSchema,
  RecordSchema,
  Schema,
  UnionSchema,
} from "../schema/types.ts";
import { deeper, inField, inItem, ValueError } from "../values/value_error.ts";
import { isTagged } from "../values/values.ts";
import { NO_DEFAULT, readerOf, sourcesOf, symbolsOf } from "./resolution.ts";
import { Input } from "../values/binary/input.ts";
import { mostEmpty } from "../values/binary/runtime/cursor.ts";
import { UNDERLYING } from "../values/binary/underlying.ts";

/** Reads one value. The depth starts at 0. Throws `ValueError`. */
export type Read = (input: Input, depth: number) => unknown;

/** A valid value that the reader's schema has no place for. */
export class ResolutionError extends ValueError {}

/** A value that Avro would change to fit the reader's schema. */
export class InexactError extends ResolutionError {}

/** One is enough, since reading runs none of the caller's code. */
const shared = new Input();

/**
 * Whether a field, given by its record's full name and its own, refuses a number that Avro would
 * round, and a symbol that would become the enum's default.
 */
export type IsExact = (field: string) => boolean;

/** What reads a writer's values as a reader's, one after the other. */
export function valueReader(
  reader: Schema,
  writer: Schema,
  mapping: Mapping,
  isExact?: IsExact,
): Read {
  return new Compiler(mapping, false, isExact).compile(reader, writer);
}

/** A function that reads a value from an offset to the end of the bytes. Throws `ValueError`. */
export function decoder<T = unknown>(
  reader: Schema,
  writer: Schema,
  mapping: Mapping,
): (bytes: Uint8Array, offset: number) => T {
  const read = valueReader(reader, writer, mapping);
  return (bytes, offset) => {
    const input = shared;
    input.load(bytes, offset);
    try {
      const value = read(input, 0);
      const left = input.end - input.position;
      if (left > 0) throw new ValueError(`it ends with ${left} of the bytes left over`);
      return value as T;
    } finally {
      input.unload();
    }
  };
}

const readNull: Read = (input) => input.null();
const readString: Read = (input) => input.string();
const readInt: Read = (input) => input.int();
const readDouble: Read = (input) => input.double();

/** One field of a record: read into a slot, or dropped if the slot is -1. */
interface Step {
  readonly name: string;
  readonly slot: number;
  readonly read: Read;
}

class Compiler {
  readonly #records = new Map<RecordSchema, Map<RecordSchema, Read>>();
  /** Reads the fields that the reader lacks. */
  readonly #dropper: Compiler;

  constructor(readonly mapping: Mapping, readonly drops = false, readonly isExact?: IsExact) {
    this.#dropper = drops ? this : new Compiler(UNDERLYING, true);
  }

  compile(reader: Schema, writer: Schema, exact = false): Read {
    if (writer.kind === "union") {
      const reads = writer.types.map((branch) => this.compile(reader, branch, exact));
      // The null of a union takes a byte, so it does not count as a value of no width.
      return readUnion(writer, reads.map((read) => read === readNull ? () => null : read));
    }
    const type = readerOf(reader, writer);
    // Only a value that gets here fails: other branches of a union still read.
    if (typeof type === "string") return unresolved(type);
    const underlying = this.#underlying(type, writer, exact);
    const conversion = this.mapping.conversionOf(type);
    const read: Read = conversion
      ? (input, depth) => conversion.toValue(underlying(input, depth))
      : underlying;
    if (reader.kind !== "union" || !isTagged(reader) || type.kind === "null") return read;
    const name = branchNameOf(type);
    return (input, depth) => ({ type: name, value: read(input, depth) });
  }

  #underlying(reader: Schema, writer: Exclude<Schema, UnionSchema>, exact: boolean): Read {
    switch (writer.kind) {
      case "null":
        return readNull;
      case "boolean":
        return (input) => input.boolean();
      case "int":
        if (reader.kind === "long") return (input) => BigInt(input.int());
        if (reader.kind === "float") return promoted((input) => input.int(), Math.fround, exact);
        return readInt;
      case "long":
        if (reader.kind === "float") return promoted((input) => input.long(), floatOf, exact);
        if (reader.kind === "double") return promoted((input) => input.long(), Number, exact);
        return (input) => input.long();
      case "float":
        return (input) => input.float();
      case "double":
        return readDouble;
      case "bytes":
      case "string":
        if (this.drops) return (input) => input.skipBytes();
        return reader.kind === "string" ? readString : (input) => input.bytes();
      case "fixed":
        return (input) => input.fixed(writer.size);
      case "enum":
        return readEnum(reader as EnumSchema, writer, exact);
      case "array":
      case "map": {
        const read = this.compile((reader as ArraySchema).elementType, writer.elementType, exact);
        if (writer.kind === "array") return readArray(read);
        if (!this.drops) return readMap(read);
        // A map is written as an array of its entries.
        return readArray((input, depth) => {
          input.skipBytes();
          return read(input, depth);
        });
      }
      case "record": {
        const record = reader as RecordSchema;
        const byReader = this.#records.get(writer) ?? new Map<RecordSchema, Read>();
        this.#records.set(writer, byReader);
        if (!byReader.has(record)) byReader.set(record, this.#record(record, writer));
        return byReader.get(record)!;
      }
    }
  }

  #record(reader: RecordSchema, writer: RecordSchema): Read {
    const { records } = this.mapping;
    // Compiled on first use, so that neither a cycle nor a long chain of records recurses here.
    let steps: Step[] | undefined;
    return (input, depth) => {
      steps ??= this.#steps(reader, writer);
      const values = new Array<unknown>(reader.fields.length);
      const inner = deeper(depth);
      const start = input.position;
      let index = 0;
      try {
        for (; index < steps.length; index++) {
          const { slot, read } = steps[index];
          // An engine inlines these calls, and cannot inline one whose target keeps changing.
          const value = read === readString
            ? input.string()
            : read === readInt
            ? input.int()
            : read === readDouble
            ? input.double()
            : read(input, inner);
          if (slot >= 0) values[slot] = value;
        }
      } catch (error) {
        throw inField(error, steps[index].name);
      }
      // The steps after the writer's fields fill in defaults, which no byte pays for either.
      if (input.position === start) input.empty(1 + steps.length - writer.fields.length);
      return records.create(reader, values);
    };
  }

  #steps(reader: RecordSchema, writer: RecordSchema): Step[] {
    const { records, conversionOf } = this.mapping;
    const sources = sourcesOf(reader, writer);
    const slots = new Map(sources.map((source, slot) => [source, slot]));
    const steps = writer.fields.map((source): Step => {
      const slot = slots.get(source) ?? -1;
      const { name, type } = reader.fields[slot] ?? source;
      const exact = this.isExact?.(`${reader.fullname}.${name}`);
      const read = (slot < 0 ? this.#dropper : this).compile(type, source.type, exact);
      return { name, slot, read };
    });
    reader.fields.forEach((field, slot) => {
      if (sources[slot]) return;
      const read = field.default === undefined
        ? unresolved(NO_DEFAULT)
        : () => defaultValue(field, records, conversionOf);
      steps.push({ name: field.name, slot, read });
    });
    return steps;
  }
}

/** The nearest float. Rounding to a double on the way could land on a tie that is none. */
function floatOf(long: bigint): number {
  const isExact = Number.isSafeInteger(Number(long));
  return Math.fround(Number(isExact || (long & 0x7ffn) === 0n ? long : long & ~0x7ffn | 0x800n));
}

function promoted<Whole extends number | bigint>(
  read: (input: Input) => Whole,
  nearest: (whole: Whole) => number,
  exact: boolean,
): Read {
  return (input) => {
    const whole = read(input);
    const number = nearest(whole);
    if (!exact || BigInt(number) === BigInt(whole)) return number;
    throw new InexactError(`${whole} would be rounded to ${BigInt(number)}`);
  };
}

function unresolved(reason: string): Read {
  return () => {
    throw new ResolutionError(reason);
  };
}

function readUnion(writer: UnionSchema, reads: readonly Read[]): Read {
  return (input, depth) => {
    const index = input.int();
    if (index >= 0 && index < reads.length) return reads[index](input, depth);
    throw new ValueError(`a union of ${writer.types.length} types has no branch ${index}`);
  };
}

function readEnum(reader: EnumSchema, writer: EnumSchema, exact: boolean): Read {
  const symbols = symbolsOf(exact ? { ...reader, default: undefined } : reader, writer);
  return (input) => {
    const index = input.int();
    const symbol = symbols[index];
    if (symbol !== undefined) return symbol;
    const written = writer.symbols[index];
    if (written !== undefined && reader.default !== undefined) {
      throw new InexactError(`the symbol ${written} would become ${reader.default}`);
    }
    throw written === undefined
      ? new ValueError(`${writer.fullname} has no symbol number ${index}`)
      : new ResolutionError(`the reader lacks the symbol ${written}, and has no default symbol`);
  };
}

function readArray(read: Read): Read {
  return (input, depth) => {
    const items: unknown[] = [];
    const inner = deeper(depth);
    // Items may take no bytes. Those are counted as they are read.
    const spare = mostEmpty(input.end);
    for (let count = input.block(spare); count > 0; count = input.block(spare)) {
      try {
        for (; count > 0; count--) items.push(read(input, inner));
      } catch (error) {
        throw inItem(error, items.length);
      }
    }
    return items;
  };
}

function readMap(read: Read): Read {
  return (input, depth) => {
    const entries = new Map<string, unknown>();
    const inner = deeper(depth);
    for (let count = input.block(); count > 0; count = input.block()) {
      for (; count > 0; count--) {
        const key = input.string();
        try {
          entries.set(key, read(input, inner));
        } catch (error) {
          throw inItem(error, key);
        }
      }
    }
    return entries;
  };
}
