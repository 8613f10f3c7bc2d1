// Compiles a pair of schemas to code that reads the writer's bytes as the reader's values.

import { branchNameOf } from "../../schema/names.ts";
import type {
  ArraySchema,
  EnumSchema,
  FieldSchema,
  MapSchema,
  RecordSchema,
  Schema,
  UnionSchema,
} from "../../schema/types.ts";
import { Input } from "../../values/binary/input.ts";
import { mostEmpty } from "../../values/binary/runtime/cursor.ts";
import { list } from "../../values/binary/runtime/whole_value.ts";
import { defaultValue } from "../../values/default_value.ts";
import type { Mapping } from "../../values/logical.ts";
import { isTagged } from "../../values/values.ts";
import { valueReader } from "../decoder.ts";
import { readerOf, sourcesOf, symbolsOf } from "../resolution.ts";
import { GIVE_UP, Program } from "./program.ts";
import { DEEPER, Walks } from "./walks.ts";

/** One is enough, since reading runs none of the caller's code. */
const input = new Input();

/** What reads a writer's values, if the runtime compiles code. What it throws is not for users. */
export function compiledReader<T>(
  reader: Schema,
  writer: Schema,
  mapping: Mapping,
): ((bytes: Uint8Array, offset: number) => T) | undefined {
  const program = new Program();
  const body = new Reads(program, mapping).value(reader, writer, "value");
  const read = program.evaluate<(depth: number) => T>(
    `(depth) => {\nlet value;\n${body}\nreturn value;\n}`,
  );
  return read && ((bytes, offset) => {
    input.load(bytes, offset);
    try {
      const value = read(0);
      if (input.position < input.end) input.leftOver();
      return value;
    } finally {
      input.unload();
    }
  });
}

/** Writes statements that read a value into a variable. */
class Reads {
  readonly #program: Program;
  readonly #mapping: Mapping;
  readonly #input: string;
  /** Passes the fields that the reader lacks. */
  readonly #walks: Walks;

  constructor(program: Program, mapping: Mapping) {
    this.#program = program;
    this.#mapping = mapping;
    this.#input = program.constant(input);
    this.#walks = new Walks(program, input);
  }

  value(reader: Schema, writer: Schema, target: string): string {
    if (writer.kind === "union") return this.#union(reader, writer, target);
    const type = readerOf(reader, writer);
    if (typeof type === "string") return GIVE_UP;
    const lines = [`${target} = ${this.#expression(type, writer)};`];
    if (type.kind === "enum") lines.push(`if (${target} === undefined) ${GIVE_UP}`);
    if (reader.kind === "union" && isTagged(reader) && type.kind !== "null") {
      const name = this.#program.constant(branchNameOf(type));
      lines.push(`${target} = { type: ${name}, value: ${target} };`);
    }
    return lines.join("\n");
  }

  #union(reader: Schema, writer: UnionSchema, target: string): string {
    const cases = writer.types.map((branch, index) => {
      // The null of a union takes a byte, so it does not count as a value of no width.
      const isNull = branch.kind === "null" && typeof readerOf(reader, branch) !== "string";
      const read = isNull ? `${target} = null;` : this.value(reader, branch, target);
      return `case ${index}: ${read} break;\n`;
    });
    return `switch (${this.#input}.int()) {\n${cases.join("")}default: ${GIVE_UP}\n}`;
  }

  #expression(reader: Schema, writer: Exclude<Schema, UnionSchema>): string {
    const program = this.#program;
    switch (writer.kind) {
      case "array":
      case "map":
      case "record": {
        const body = () =>
          writer.kind === "record"
            ? this.#fields(reader as RecordSchema, writer)
            : this.#items(reader as ArraySchema, writer);
        const define = () => `(depth) {\n${DEEPER}\n${body()}\n}`;
        return `${program.function("read", reader, writer, define)}(depth)`;
      }
      case "enum":
        return `${program.constant(symbolsOf(reader as EnumSchema, writer))}[${this.#input}.int()]`;
      default:
        if (reader.kind !== writer.kind || this.#mapping.conversionOf(reader)) {
          const read = program.constant(valueReader(reader, writer, this.#mapping));
          return `${read}(${this.#input}, 0)`;
        }
        return `${this.#input}.${writer.kind}(${writer.kind === "fixed" ? writer.size : ""})`;
    }
  }

  #items(reader: ArraySchema, writer: ArraySchema | MapSchema): string {
    const input = this.#input;
    const read = `let item;\n${this.value(reader.elementType, writer.elementType, "item")}`;
    if (writer.kind === "map") {
      return `const items = new Map();
        for (let count = ${input}.block(); count > 0; count = count - 1 || ${input}.block()) {
          const key = ${input}.string();
          ${read}
          items.set(key, item);
        }
        return items;`;
    }
    return `const spare = ${this.#program.constant(mostEmpty)}(${input}.end);
      let count = ${input}.block(spare);
      const items = ${this.#program.constant(list)}(count);
      for (let index = 0; index < count;) {
        ${read}
        items[index] = item;
        if (++index === count) count += ${input}.block(spare);
      }
      return items;`;
  }

  #fields(reader: RecordSchema, writer: RecordSchema): string {
    const input = this.#input;
    const sources = sourcesOf(reader, writer);
    const slots = new Map(sources.map((source, slot) => [source, slot]));
    const reads = writer.fields.map((source) => {
      const slot = slots.get(source);
      if (slot !== undefined) return this.value(reader.fields[slot].type, source.type, `v${slot}`);
      const pass = this.#walks.whole(source.type, source.type);
      return `${input}.position = ${pass}(${input}.buffer, ${input}.position, depth);`;
    });
    const defaults = reader.fields.flatMap((field, slot) =>
      sources[slot] ? [] : this.#default(field, `v${slot}`)
    );
    const { records } = this.#mapping;
    const create = records.creator?.(reader) ??
      ((values: unknown[]) => records.create(reader, values));
    const values = sources.map((_, slot) => `v${slot}`);
    return `let ${[`start = ${input}.position`, ...values].join(", ")};
      ${[...reads, ...defaults].join("\n")}
      if (${input}.position === start) ${input}.empty(${1 + defaults.length});
      return ${this.#program.constant(create)}([${values.join(", ")}]);`;
  }

  #default(field: FieldSchema, target: string): string {
    const { records, conversionOf } = this.#mapping;
    const fresh = () => defaultValue(field, records, conversionOf);
    try {
      const value = fresh();
      // No two records share what can be changed.
      const isShared = typeof value !== "object" || value === null;
      return `${target} = ${this.#program.constant(isShared ? value : fresh)}${
        isShared ? "" : "()"
      };`;
    } catch {
      return GIVE_UP;
    }
  }
}
