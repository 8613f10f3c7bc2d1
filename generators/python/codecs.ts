import {
  type ArrayType,
  branchName,
  code,
  type MapType,
  nonNull,
  pythonIdentifier,
  pythonString,
  pythonWrapped,
  toSnakeCase,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import { descriptor } from "./definition.ts";
import type { Module } from "./module.ts";
import { conversionOf } from "./options.ts";

type Composite = ArrayType | MapType | UnionType;

/** The ending of the support code's `write_…` and `read_…`, and what each is given besides. */
type Step = readonly [name: string, toWrite?: string, toRead?: string];

/**
 * The quick code that writes and reads each type, a line for a value. An array, a map or a union
 * gets a pair of functions, which the whole module shares. No array or map may be inlined: the limit
 * of levels relies on a call for each.
 */
export class Codecs {
  readonly #module: Module;
  /** The names of what is declared for each distinct type. */
  readonly #names = new Map<string, readonly string[]>();
  readonly #helpers: string[] = [];

  constructor(module: Module) {
    this.#module = module;
  }

  /** The functions and constants that the code so far uses. */
  helpers(): readonly string[] {
    return this.#helpers;
  }

  /** The parameters and the result of a function that writes. */
  writeSignature(parameter: string): string {
    const [bytearray, object] = this.#module.builtins("bytearray", "object");
    return `(out: ${bytearray}, ${parameter}: ${object}) -> None`;
  }

  /** The same for a function that reads. */
  readSignature(result: string, first = ""): string {
    const [bytes, int, tuple] = this.#module.builtins("bytes", "int", "tuple");
    return `(${first}data: ${bytes}, at: ${int}) -> ${tuple}[${result}, ${int}]`;
  }

  /** A statement that writes a value. */
  write(type: Type, value: string): string {
    const { avro, imports } = this.#module;
    if (type.kind === "null") return `${avro}.write_null(${value})`;
    if (type.kind === "record") return `${imports.type(type)}._write(out, ${value})`;
    if (isComposite(type)) return `${this.#functions(type)[0]}(out, ${value})`;
    const [name, more] = this.#step(type);
    return `${avro}.write_${name}(out, ${value}${more ? `, ${more}` : ""})`;
  }

  /** A statement that reads a value into `target`. */
  assign(type: Type, target: string): string {
    return type.kind === "null" ? `${target} = None` : `${target}, at = ${this.#read(type, "at")}`;
  }

  /** An expression for the value that starts at a place, and the place after it. */
  #read(type: Type, at: string): string {
    const { avro, imports } = this.#module;
    if (type.kind === "null") return `None, ${at}`;
    if (type.kind === "record") return `${imports.type(type)}._read(data, ${at})`;
    if (isComposite(type)) return `${this.#functions(type)[1]}(data, ${at})`;
    const [name, toWrite, toRead] = this.#step(type);
    const more = toRead ?? toWrite;
    return `${avro}.read_${name}(data, ${at}${more ? `, ${more}` : ""})`;
  }

  #step(type: Exclude<Type, Composite | { kind: "record" }>): Step {
    if (type.kind === "enum") return ["symbol", this.#module.imports.type(type)];
    const conversion = conversionOf(type, this.#module.options);
    if (!conversion) return type.kind === "fixed" ? ["fixed", `${type.size}`] : [type.kind];
    if (conversion.startsWith("timestamp")) return ["timestamp", `"${conversion.slice(-6)}"`];
    if (conversion === "date" || type.kind === "string") return [conversion];
    if (conversion === "decimal" && type.kind === "bytes") {
      return ["decimal", `${type.precision}, ${type.scale}`, `${type.scale}`];
    }
    const [constant] = this.#declare(
      type,
      (title) => [`_${title.toUpperCase()}`],
      ([name]) => [`${name} = ${descriptor(type, this.#module)}`],
    );
    return ["logical", constant];
  }

  #functions(type: Composite): readonly string[] {
    return this.#declare(type, (title) => [`_write_${title}`, `_read_${title}`], (names) => {
      const { write, read } = type.kind === "union" ? this.#union(type) : this.#items(type);
      return [
        code`
          def ${names[0]}${this.writeSignature(type.kind === "union" ? "value" : "items")}:
              ${write}
        `,
        code`
          def ${names[1]}${this.readSignature(this.#module.type(type))}:
              ${read}
        `,
      ];
    });
  }

  /** Adds a type's helpers when it is first used, and gives their names. */
  #declare(
    type: Type,
    wanted: (title: string) => readonly string[],
    print: (names: readonly string[]) => readonly string[],
  ): readonly string[] {
    const identity = descriptor(type, this.#module);
    let names = this.#names.get(identity);
    if (!names) {
      names = wanted(titleOf(type).slice(0, 60))
        .map((name) => this.#module.imports.claim(pythonIdentifier(name)));
      this.#names.set(identity, names);
      this.#helpers.push(...print(names));
    }
    return names;
  }

  #items(type: ArrayType | MapType) {
    const { avro } = this.#module;
    const isMap = type.kind === "map";
    const [isinstance, len, range] = this.#module.builtins("isinstance", "len", "range");
    const write = code`
      if not ${isinstance}(items, ${this.#classOf(type)}):
          raise ${avro}.Unusual
      if items:
          ${avro}.write_count(out, ${len}(items))
          for ${isMap ? "key, item in items.items()" : "item in items"}:
              ${isMap && `${avro}.write_string(out, key)`}
              ${this.write(type.elementType, "item")}
      out.append(0)
    `;
    const readItem = isMap
      ? [`key, at = ${avro}.read_string(data, at)`, this.assign(type.elementType, "items[key]")]
      : [this.assign(type.elementType, "item"), "items.append(item)"];
    const read = code`
      items: ${this.#module.type(type)} = ${isMap ? "{}" : "[]"}
      while data[at]:
          count, at = ${avro}.read_count(data, at)
          for _ in ${range}(count):
              ${readItem}
      return items, at + 1
    `;
    return { write, read };
  }

  #union(type: UnionType) {
    const { avro, imports, options } = this.#module;
    const giveUp = `raise ${avro}.Unusual`;
    const wrapped = pythonWrapped(type, options);
    const isWide = nonNull(type) === type;

    const reads = type.types.map((branch, index) => {
      const read = this.#read(branch, "at + 1");
      const name = pythonString(branchName(branch));
      return code`
        if branch == ${2 * index}:
            return ${wrapped.includes(branch) ? `${avro}.wrap(${name}, ${read})` : read}
      `;
    });
    const read = code`
      branch = data[at]
      ${reads}
      ${giveUp}
    `;

    const cases = type.types.map((branch, index) => {
      const start = `out.append(${2 * index})`;
      if (branch.kind === "null") return { rank: 0, test: "value is None", body: start };
      const isWrapped = wrapped.includes(branch);
      const body = `${start}\n${this.write(branch, isWrapped ? "value.value" : "value")}`;
      if (!isWide) return { rank: 3, test: undefined, body };
      const cls = isWrapped ? `${avro}.Branch` : this.#classOf(branch);
      const named = isWrapped ? ` and value.type == ${pythonString(branchName(branch))}` : "";
      // A bool is also an int, and a datetime also a date.
      const isSubclass = branch.kind === "boolean" ||
        conversionOf(branch, options)?.includes("stamp");
      const test = `${imports.builtin("isinstance")}(value, ${cls})${named}`;
      return { rank: isSubclass ? 1 : 2, test, body };
    }).sort((a, b) => a.rank - b.rank);
    if (isWide) cases.push({ rank: 3, test: undefined, body: giveUp });
    const write = cases.length === 1 ? cases[0].body : cases.map(({ test, body }, index) =>
      code`
        ${test ? `${index > 0 ? "elif" : "if"} ${test}` : "else"}:
            ${body}
      `
    );
    return { write, read };
  }

  /** What `isinstance` knows a type by. */
  #classOf(type: Type): string {
    return this.#module.type(type).split("[")[0];
  }
}

/** What a type is called in the names of its helpers. */
function titleOf(type: Type): string {
  if ("elementType" in type) return `${titleOf(type.elementType)}_${type.kind}`;
  if ("schema" in type) return toSnakeCase(type.name) || type.kind;
  if (type.kind !== "union") {
    const digits = type.precision ? `_${type.precision}_${type.scale}` : "";
    return (type.logicalType ?? type.kind).replaceAll("-", "_") + digits;
  }
  if (type.nullable && type.types.length === 2) {
    const inner = titleOf(nonNull(type));
    return type.types[0].kind === "null" ? `optional_${inner}` : `${inner}_or_null`;
  }
  const titles = type.types.slice(0, 3).map(titleOf);
  return type.types.length > 1
    ? titles.join("_or_") + (type.types.length > 3 ? "_or_more" : "")
    : `only_${titles[0]}`;
}

function isComposite(type: Type): type is Composite {
  return type.kind === "array" || type.kind === "map" || type.kind === "union";
}
