// Compiles a pair of schemas to code that edits the writer's bytes into the reader's.

import { MAX_VALUE_DEPTH } from "../../schema/limits.ts";
import type {
  ArraySchema,
  EnumSchema,
  FieldSchema,
  MapSchema,
  RecordSchema,
  Schema,
  UnionSchema,
} from "../../schema/types.ts";
import { encoder } from "../../values/binary/encoder.ts";
import type { Input } from "../../values/binary/input.ts";
import { mostEmpty } from "../../values/binary/runtime/cursor.ts";
import { UNDERLYING } from "../../values/binary/underlying.ts";
import { defaultValue } from "../../values/default_value.ts";
import { valueReader } from "../decoder.ts";
import { readerOf, sourcesOf, symbolsOf } from "../resolution.ts";
import { GIVE_UP, type Program } from "./program.ts";
import { splicer } from "./splicer.ts";

type Branch = Exclude<Schema, UnionSchema>;

/** The statement that starts the function of a record, an array or a map. */
export const DEEPER = `if (++depth > ${MAX_VALUE_DEPTH}) ${GIVE_UP}`;

/**
 * Writes statements that move `p` over a value in the buffer `b`, and make its edits on the way.
 * `s` and `n` are theirs to use. Where reader and writer are one object, nothing is edited.
 */
export class Walks {
  readonly #program: Program;
  readonly #input: string;
  readonly #splicer: string;
  /** A walk may pass the end, and meet old bytes there. This stops it before it can go far. */
  readonly #checkEnd: string;

  constructor(program: Program, input: Input) {
    this.#program = program;
    this.#input = program.constant(input);
    this.#splicer = program.constant(splicer);
    this.#checkEnd = `if (p > ${this.#input}.end) ${GIVE_UP}`;
  }

  /** The name of a function of `b`, `p` and the depth, which gives the position after a value. */
  whole(reader: Schema, writer: Schema): string {
    return this.#function("whole", reader, writer, () => this.#value(reader, writer));
  }

  #function(job: string, reader: Schema, writer: Schema, body: () => string): string {
    const define = () => `(b, p, depth) {\nlet s = 0, n = 0;\n${body()}\n${this.#checkEnd}\n`;
    return this.#program.function(job, reader, writer, () => `${define()}return p;\n}`);
  }

  #value(reader: Schema, writer: Schema): string {
    if (writer.kind === "union") return this.#union(reader, writer);
    const type = reader === writer ? reader : readerOf(reader, writer);
    if (typeof type === "string") return GIVE_UP;
    const walk = this.#underlying(type, writer);
    if (reader.kind !== "union") return walk;
    return `${this.#splicer}.renumber(p, p, ${reader.types.indexOf(type)});\n${walk}`;
  }

  #union(reader: Schema, writer: UnionSchema): string {
    const cases = writer.types.map((branch, index) => {
      const type = reader === writer ? branch : readerOf(reader, branch);
      if (typeof type === "string") return "";
      const wanted = reader.kind === "union" ? reader.types.indexOf(type) : undefined;
      const edit = wanted === undefined
        ? `${this.#splicer}.cut(s); ${this.#splicer}.kept = p;`
        : reader === writer || wanted === index
        ? ""
        : `${this.#splicer}.renumber(s, p, ${wanted});`;
      // The null of a union takes a byte, so it does not count as a value of no width.
      const walk = branch.kind === "null" ? "" : this.#underlying(type, branch as Branch);
      return `case ${index}: ${edit} ${walk} break;\n`;
    });
    return `${this.#number("int()")}\nswitch (n) {\n${cases.join("")}default: ${GIVE_UP}\n}`;
  }

  #underlying(reader: Schema, writer: Branch): string {
    if (reader.kind !== writer.kind && (reader.kind === "float" || reader.kind === "double")) {
      return this.#widened(reader, writer);
    }
    switch (writer.kind) {
      case "null":
        return `${this.#input}.empty();`;
      case "boolean":
        return `if (b[p++] > 1) ${GIVE_UP}`;
      case "int":
        return `if (${"b[p++] > 127 && ".repeat(4)}b[p++] > 15) ${GIVE_UP}`;
      case "long":
        return `for (s = p; b[p++] > 127;);\nif (p - s > 9 && (p - s > 10 || b[p - 1] > 1)) ${GIVE_UP}`;
      case "float":
        return "p += 4;";
      case "double":
        return "p += 8;";
      case "bytes":
      case "string":
        return this.#bytes();
      case "fixed":
        return writer.size === 0 ? `${this.#input}.empty();` : `p += ${writer.size};`;
      case "enum":
        return this.#symbol(reader as EnumSchema, writer);
      case "array":
      case "map":
      case "record": {
        const body = () =>
          writer.kind === "record"
            ? this.#fields(reader as RecordSchema, writer)
            : this.#items(reader as ArraySchema, writer);
        return `p = ${this.#function("walk", reader, writer, body)}(b, p, depth);`;
      }
    }
  }

  /** Reads a number, which starts at `s`, into `n`. Unless it is one byte, the input does it. */
  #number(call: string): string {
    const input = this.#input;
    const long = `${input}.position = p; n = ${input}.${call}; p = ${input}.position;`;
    return `if (((n = b[s = p]) & 0x81) === 0) { n >>= 1; p++; } else { ${long} }`;
  }

  #bytes(): string {
    return `${this.#number("length()")} p += n;`;
  }

  #widened(reader: Schema, writer: Schema): string {
    const input = this.#input;
    const widen = `${this.#splicer}.widen(s, p, n, ${reader.kind === "float" ? 4 : 8});`;
    if (writer.kind === "int") return `${this.#number("int()")}\n${widen}`;
    if (writer.kind === "float") {
      return `n = ${input}.view.getFloat32(s = p, true); p += 4;\n${widen}`;
    }
    // Beyond 2^53 a long is rounded, which is the plain decoder's business.
    const read = this.#program.constant(valueReader(reader, writer, UNDERLYING));
    return `${this.#number("number()")}
      if (!Number.isSafeInteger(n)) { ${input}.position = s; n = ${read}(${input}, 0); }
      ${widen}`;
  }

  #symbol(reader: EnumSchema, writer: EnumSchema): string {
    const read = `${this.#number("int()")}\nif (n < 0 || n >= ${writer.symbols.length}) ${GIVE_UP}`;
    const known = new Map<unknown, number>(reader.symbols.map((symbol, at) => [symbol, at]));
    const indexes = symbolsOf(reader, writer).map((symbol) => known.get(symbol) ?? -1);
    if (reader === writer || indexes.every((index, at) => index === at)) return read;
    return `${read}
      if ((n = ${this.#program.constant(indexes)}[n]) < 0) ${GIVE_UP}
      ${this.#splicer}.renumber(s, p, n);`;
  }

  #items(reader: ArraySchema, writer: ArraySchema | MapSchema): string {
    const spare = `${this.#program.constant(mostEmpty)}(${this.#input}.end)`;
    // After a negative count comes the size of the block, which an edit would make untrue.
    const unsized = `if (b[s] & 1) ${this.#splicer}.renumber(s, p, n);`;
    return `${DEEPER}
      for (;;) {
        ${this.#number(`block(${spare})`)}
        if (n === 0) break;
        ${reader === writer ? "" : unsized}
        for (let count = n; count > 0; count--) {
          ${writer.kind === "map" ? this.#bytes() : ""}
          ${this.#value(reader.elementType, writer.elementType)}
          ${this.#checkEnd}
        }
      }`;
  }

  /**
   * Goes through the reader's fields, and jumps to the bytes of each that is not the next. `at3` is
   * where the writer's field 3 starts.
   */
  #fields(reader: RecordSchema, writer: RecordSchema): string {
    const splicer = this.#splicer;
    const sources = sourcesOf(reader, writer);
    const wanted = new Set(sources);
    const places = new Map(writer.fields.map((field, place) => [field, place]));
    const lines = [DEEPER, "const at0 = p;"];
    /** The writer's field that `p` is at, and the first that it has never passed. */
    let [next, unseen] = [0, 0];
    const pass = (walk: string) => lines.push(walk, `const at${++unseen} = p;`);

    const jumpTo = (place: number) => {
      if (place === next) return;
      lines.push(`${splicer}.cut(p);`, `p = at${Math.min(place, unseen)};`);
      while (unseen < place) {
        const field = writer.fields[unseen];
        pass(this.#value(field.type, field.type));
        // Else a moved field that holds its own record would be passed once for each level.
        if (wanted.has(field) && NESTING.has(field.type.kind)) {
          lines.push(`if ((${splicer}.detours -= p - at${unseen - 1}) < 0) ${GIVE_UP}`);
        }
      }
      lines.push(`${splicer}.kept = p;`);
    };

    reader.fields.forEach((field, slot) => {
      const source = sources[slot];
      if (!source) return lines.push(this.#default(field));
      const place = places.get(source)!;
      jumpTo(place);
      next = place + 1;
      const walk = this.#value(field.type, source.type);
      if (place === unseen) pass(walk);
      // What was passed, and needs no edit, is not walked again.
      else lines.push(walk === this.#value(source.type, source.type) ? `p = at${next};` : walk);
    });
    jumpTo(writer.fields.length);
    const defaults = sources.filter((source) => !source).length;
    lines.push(`if (p === at0) ${this.#input}.empty(${1 + defaults});`);
    return lines.join("\n");
  }

  #default(field: FieldSchema): string {
    if (field.default === undefined) return GIVE_UP;
    try {
      const value = defaultValue(field, UNDERLYING.records, UNDERLYING.conversionOf);
      const bytes = encoder(field.type, UNDERLYING)(value);
      return `${this.#splicer}.insert(p, ${this.#program.constant(bytes)});`;
    } catch {
      return GIVE_UP;
    }
  }
}

const NESTING: ReadonlySet<Schema["kind"]> = new Set(["record", "array", "map", "union"]);
