import {
  type ArrayType,
  branchName,
  capitalize,
  code,
  type MapType,
  nonNull,
  takesNoBytes,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import type { Module } from "./module.ts";
import { conversionOf } from "./options.ts";
import { inputOf } from "./spelling.ts";
import { list, quote, WIDTH } from "./text.ts";

type Composite = ArrayType | MapType | UnionType;

/**
 * The code that reads and writes each type. A scalar is one call to the runtime. An array, a map or
 * a wide union gets a pair of functions of its own, so that every call has one target to inline.
 */
export class Codecs {
  readonly #module: Module;
  /** The names of the functions for each distinct composite type. */
  readonly #names = new Map<string, { read: string; write: string }>();
  readonly #helpers: string[] = [];

  constructor(module: Module) {
    this.#module = module;
  }

  /** The functions that the code so far calls. */
  helpers(): readonly string[] {
    return this.#helpers;
  }

  /** An expression that reads a value. `at` is the expression of its step in an error's path. */
  read(type: Type, at: string): string {
    if (type.kind === "record") return `${this.#module.imports.value(type)}.read(input, ${at})`;
    if (isOptional(type)) {
      const value = this.read(nonNull(type), at);
      return `input.present(${nullIndex(type)}, ${at}) ? ${value} : null`;
    }
    if (isComposite(type)) return `${this.#functions(type).read}(input, ${at})`;
    const [method, ...parameters] = this.#scalar(type);
    return `input.${method}(${[...parameters, at].join(", ")})`;
  }

  /** A statement that writes `plain`; or `value`, which is the same with its default. */
  write(type: Type, plain: string, at: string, value = plain): string {
    if (type.kind === "record") {
      return `${this.#module.imports.value(type)}.write(out, ${value}, ${at});`;
    }
    if (isOptional(type)) {
      const inner = nonNull(type);
      // Where the default is null, a value that is present is the plain one.
      const present = value === `${plain} ?? null` ? plain : value;
      const isTyped = inner.kind === "record" || isComposite(inner);
      const write = this.write(inner, isTyped ? asserted(present) : present, at);
      return `if (out.present(${value}, ${nullIndex(type)})) ${write}`;
    }
    if (isComposite(type)) return `${this.#functions(type).write}(out, ${value}, ${at});`;
    const [method, ...parameters] = this.#scalar(type);
    return `out.${method}(${[value, ...parameters, at].join(", ")});`;
  }

  /** The method that the runtime's reader and writer have for a type, and its parameters. */
  #scalar(type: Exclude<Type, Composite>): (string | number)[] {
    const { options, imports } = this.#module;
    const size = type.kind === "fixed" ? [type.size] : [];
    const conversion = conversionOf(type, options);
    switch (conversion) {
      case "decimal": {
        const { precision, scale } = type as { precision: number; scale: number };
        return [size.length > 0 ? "fixedDecimal" : "decimal", ...size, precision, scale];
      }
      case "big-decimal":
        return ["bigDecimal"];
      case "uuid":
        return [size.length > 0 ? "uuid" : "string"];
      case "timestamp-millis":
        return ["timestamp"];
      case "date":
      case "duration":
        return [conversion];
      case undefined:
        if (type.kind === "enum") return ["symbol", imports.value(type)];
        return type.kind === "long" && options.long === "number"
          ? ["safeLong"]
          : [type.kind, ...size];
    }
  }

  #functions(type: Composite): { read: string; write: string } {
    const identity = this.#identity(type);
    let names = this.#names.get(identity);
    if (!names) {
      const { imports } = this.#module;
      const title = this.#title(type);
      names = { read: imports.claim(`read${title}`), write: imports.claim(`write${title}`) };
      this.#names.set(identity, names);
      const spelled = this.#module.type(type);
      const isLong = spelled.length > WIDTH / 2;
      const typeText = isLong ? imports.claim(title) : spelled;
      if (isLong) this.#helpers.push(this.#module.declaration(`type ${typeText} =`, type));
      const { parameter, write, read } = type.kind === "array"
        ? this.#array(type, typeText)
        : type.kind === "map"
        ? this.#map(type, typeText)
        : this.#union(type);
      const input = inputOf(this.#module, type);
      const given = input === spelled
        ? `${parameter}: ${typeText}`
        : this.#module.declaration(`${parameter}:`, type, input).slice(0, -1);
      const parameters = ["out: avro.Writer", given, "at: avro.Step"];
      this.#helpers.push(code`
        function ${names.write}${list("(", parameters, ")")}: void {
          ${write}
        }

        function ${names.read}(input: avro.Reader, at: avro.Step): ${typeText} {
          ${read}
        }
      `);
    }
    return names;
  }

  #array({ elementType }: ArrayType, typeText: string) {
    const block = takesNoBytes(elementType) ? "emptyItems" : "block";
    const write = code`
      const count = out.array(items, at);
      try {
        for (let index = 0; index < count; index++) {
          ${this.write(elementType, "items[index]!", "index")}
        }
        out.endItems();
      } catch (error) {
        throw out.within(at, error);
      }
    `;
    const read = code`
      try {
        input.enter();
        let count = input.${block}();
        const items: ${typeText} = avro.list(count);
        for (let index = 0; index < count;) {
          items[index] = ${this.read(elementType, "index")};
          if (++index === count) count += input.${block}();
        }
        input.leave();
        return items;
      } catch (error) {
        throw input.within(at, error);
      }
    `;
    return { parameter: "items", write, read };
  }

  #map({ elementType }: MapType, typeText: string) {
    const write = code`
      out.map(items, at);
      try {
        for (const [key, item] of items) {
          out.key(key);
          ${this.write(elementType, "item", "key")}
        }
        out.endItems();
      } catch (error) {
        throw out.withinMap(at, error);
      }
    `;
    const read = code`
      try {
        input.enter();
        const items: ${typeText} = new ${this.#module.imports.global("Map")}();
        for (let count = input.block(); count > 0; count = count - 1 || input.block()) {
          const key = input.string();
          items.set(key, ${this.read(elementType, "key")});
        }
        input.leave();
        return items;
      } catch (error) {
        throw input.withinMap(at, error);
      }
    `;
    return { parameter: "items", write, read };
  }

  #union(type: UnionType) {
    const { types } = type;
    const isTagged = types.length > 1;
    const reads = types.map((branch, index) => {
      const read = this.read(branch, "at");
      const tagged = `{ type: ${quote(branchName(branch))}, value: ${read} }`;
      const value = branch.kind === "null" ? "null" : isTagged ? tagged : read;
      return `${index < types.length - 1 ? `case ${index}` : "default"}:\n  return ${value};`;
    });
    const read = types.length === 0 ? "return input.branch(0, at) as never;" : code`
      switch (input.branch(${types.length}, at)) {
        ${reads}
      }
    `;
    if (types.length === 1) {
      return {
        parameter: "value",
        read,
        write: `out.branch(0);\n${this.write(types[0], "value", "at")}`,
      };
    }

    const writes = types.map((branch, index) =>
      branch.kind !== "null" && code`
        case ${quote(branchName(branch))}:
          out.branch(${index});
          return ${this.write(branch, "value.value", "at")}
      `
    );
    const names = types.filter(({ kind }) => kind !== "null").map(branchName).map(quote);
    const refuse = `out.noBranch(value, ${list("[", names, "]")}, at);`;
    const write = types.length === 0 ? refuse : code`
      ${type.nullable && `if (value === null) return out.branch(${nullIndex(type)});`}
      switch (value?.type) {
        ${writes}
        default:
          ${refuse}
      }
    `;
    return { parameter: "value", write, read };
  }

  /** A text that two types share only if their code is the same. */
  #identity(type: Type): string {
    if (type.kind === "union") return `(${type.types.map((each) => this.#identity(each))})`;
    if ("elementType" in type) return `${type.kind}<${this.#identity(type.elementType)}>`;
    return "schema" in type ? `#${type.schema.fullname}` : this.#scalar(type).join(" ");
  }

  /** What a type is called in the names of its functions. */
  #title(type: Type): string {
    if ("elementType" in type) return this.#title(type.elementType) + capitalize(type.kind);
    if ("schema" in type) return capitalize(type.name);
    if (type.kind !== "union") return capitalize(String(this.#scalar(type)[0]));
    const titles = type.types.slice(0, 3).map((branch) => this.#title(branch));
    return type.types.length > 3 ? `${titles.join("Or")}OrMore` : titles.join("Or") || "Nothing";
  }
}

function isComposite(type: Type): type is Composite {
  return type.kind === "array" || type.kind === "map" || type.kind === "union";
}

function isOptional(type: Type): type is UnionType & { readonly nullable: true } {
  return type.kind === "union" && type.nullable && type.types.length === 2;
}

/** An expression, with the promise to the compiler that it is not null. */
function asserted(expression: string): string {
  if (expression.includes(" ")) return `(${expression})!`;
  return expression.endsWith("!") ? expression : `${expression}!`;
}

function nullIndex({ types }: UnionType): number {
  return types.findIndex(({ kind }) => kind === "null");
}
