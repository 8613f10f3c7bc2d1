import {
  type ArrayType,
  code,
  type EnumEntity,
  javaClass,
  type JavaCompanion,
  type JavaRecordClass,
  javaString,
  javaType,
  type MapType,
  nonNull,
  type RecordEntity,
  type Type,
  type UnionType,
} from "@sofa/cli/template";
import { scalarOf } from "./scalars.ts";

const PRIMITIVES = new Set(["boolean", "int", "long", "float", "double"]);

/** Java's JIT leaves out a method of over 8 KB, and `javac` refuses one of over 64 KB. */
const FIELDS_IN_PART = 100;

/** A qualified name that starts with one of the methods' variables, which hides its package. */
const HIDDEN = /^(?:branch|count|entry|field|i|input|item|output|start|value)\./;

/** Where a value stands in its record. */
interface Place {
  /** A Java literal of the field's name, for failures. */
  readonly field: string;
  /** What follows `read` and `write` in the names of its methods, if it needs any. */
  readonly stem: string;
  /** Whether Java holds a number there in a box, which may be null. */
  readonly isItem?: boolean;
}

/** The code that writes and reads one value. */
interface Coding {
  /** Statements that write the value of this expression. */
  write(value: string): string;
  /** An expression that reads it. */
  readonly read: string;
}

/** The statements for some fields of the record `value`: those that write them, and set them. */
interface Statements {
  readonly write: string;
  readonly set: string;
}

/**
 * Writes and reads today's version of one record, field by field. A list, a map or a union of
 * several types gets two methods of its own.
 */
export class Codec {
  /** The constants that the methods use. */
  readonly constants: string[] = [];
  /** The public `write` and `read`, and then those that they call. */
  readonly methods: string[] = [];
  readonly #serde: JavaCompanion;
  readonly #owner: JavaRecordClass;
  readonly #input: string;
  readonly #output: string;
  readonly #symbols = new Map<EnumEntity, string>();
  readonly #taken = new Set<string>();

  constructor(serde: JavaCompanion) {
    this.#serde = serde;
    this.#owner = javaClass(serde.source, serde.imports);
    this.#input = serde.shared("AvroInput");
    this.#output = serde.shared("AvroOutput");
    this.methods.unshift(this.#recordMethods());
  }

  #recordMethods(): string {
    const { source, imports } = this.#serde;
    const type = javaType(source, imports);
    const fields = this.#owner.properties.map(({ field, getter, setter }) => {
      const { read, write } = this.#coding(field.type, {
        field: javaString(`${source.schema.name}.${field.name}`),
        stem: setter.slice("set".length),
      });
      return { read, write: write(`value.${getter}()`), set: `value.${setter}(${read});` };
    });
    // Java evaluates arguments from left to right.
    const values = fields.map(({ read }) => `\n    ${read}`).join(",");
    const parts = this.#owner.hasFullConstructor ? undefined : this.#inParts(type, fields);
    const create = parts
      ? [`${type} value = new ${type}();`, ...parts.map(({ set }) => set)]
      : [`${type} value = new ${type}(${values});`];

    return code`
      /** Writes the fields, for this Serde and those of the records that hold this one. */
      public static void write(${type} value, ${this.#output} output, ${
      imports.use("java.lang.String")
    } field) {
        int start = output.enter(value, field);
        ${(parts ?? fields).map(({ write }) => write)}
        output.leave(start);
      }

      /** Reads what {@link #write} wrote. */
      public static ${type} read(${this.#input} input) {
        int start = input.enter();
        ${create}
        return input.leave(start, value);
      }
    `;
  }

  /** Spreads the fields of a wide record over several methods, and calls them. */
  #inParts(type: string, fields: readonly Statements[]): Statements[] {
    return Array.from({ length: Math.ceil(fields.length / FIELDS_IN_PART) }, (_, index) => {
      const part = fields.slice(index * FIELDS_IN_PART, (index + 1) * FIELDS_IN_PART);
      const stem = this.#claim(`Part${index + 1}`);
      this.methods.push(code`
        private static void write${stem}(${type} value, ${this.#output} output) {
          ${part.map(({ write }) => write)}
        }

        private static void read${stem}(${type} value, ${this.#input} input) {
          ${part.map(({ set }) => set)}
        }
      `);
      return { write: `write${stem}(value, output);`, set: `read${stem}(value, input);` };
    });
  }

  #coding(type: Type, place: Place): Coding {
    const { imports } = this.#serde;
    const { field } = place;
    switch (type.kind) {
      case "record":
        return this.#record(type, place);
      case "enum":
        return {
          write: (value) => `output.writeEnum(${value}, ${field});`,
          read: `input.readEnum(${this.#symbolsOf(type)})`,
        };
      case "array":
      case "map":
        return this.#inMethods(type, place, (inside) => this.#items(type, inside));
      case "union":
        return type.nullable && type.types.length === 2
          ? this.#optional(type, place)
          : this.#inMethods(type, place, (inside) => this.#branches(type, inside));
    }

    const required = (value: string) => `output.required(${value}, ${field})`;
    const scalar = scalarOf(type);
    if (!scalar) {
      const fixed = type as Extract<Type, { kind: "fixed" }>;
      const { fromBytes, toBytes } = javaClass(fixed, imports)!;
      return {
        write: (value) => `output.writeFixed(${toBytes(required(value))});`,
        read: fromBytes(`input.readFixed(${fixed.size})`),
      };
    }
    const given = (value: string) => {
      if (type.kind === "null") return [];
      if (type.logicalType || !PRIMITIVES.has(type.kind)) return [value, ...scalar.write, field];
      return [place.isItem ? required(value) : value];
    };
    return {
      write: (value) => `output.write${scalar.method}(${given(value).join(", ")});`,
      read: `input.read${scalar.method}(${scalar.read.join(", ")})`,
    };
  }

  #record(type: RecordEntity, place: Place): Coding {
    const { imports, source } = this.#serde;
    const serde = type === source ? "" : `${this.#serde.classOf(type)}.`;
    if (!HIDDEN.test(serde)) {
      return {
        write: (value) => `${serde}write(${value}, output, ${place.field});`,
        read: `${serde}read(input)`,
      };
    }
    const [stem, java] = [this.#claim(place.stem), javaType(type, imports)];
    this.methods.push(code`
      private static void write${stem}(${java} value_, ${this.#output} output_) {
        ${serde}write(value_, output_, ${place.field});
      }

      private static ${java} read${stem}(${this.#input} input_) {
        return ${serde}read(input_);
      }
    `);
    return { write: (value) => `write${stem}(${value}, output);`, read: `read${stem}(input)` };
  }

  #optional(type: UnionType, place: Place): Coding {
    const nullIndex = type.types.findIndex(({ kind }) => kind === "null");
    const { read, write } = this.#coding(nonNull(type), { ...place, isItem: false });
    return {
      write: (value) =>
        code`
          if (output.writePresence(${value}, ${nullIndex})) {
            ${write(value)}
          }
        `,
      read: `input.readPresence(${nullIndex}) ? ${read} : null`,
    };
  }

  /** Adds two methods with these bodies, whose value is called `value`, and calls them. */
  #inMethods(type: Type, place: Place, bodies: (inside: Place) => [string, string]): Coding {
    const stem = this.#claim(place.stem);
    const java = this.#owner.type(type, { boxed: place.isItem });
    const at = this.methods.push("") - 1;
    const [write, read] = bodies({ ...place, stem });
    this.methods[at] = code`
      private static void write${stem}(${java} value, ${this.#output} output) {
        ${write}
      }

      private static ${java} read${stem}(${this.#input} input) {
        ${read}
      }
    `;
    return { write: (value) => `write${stem}(${value}, output);`, read: `read${stem}(input)` };
  }

  #items(type: ArrayType | MapType, { field, stem }: Place): [string, string] {
    const { imports } = this.#serde;
    const item = this.#coding(type.elementType, { field, stem: `${stem}Item`, isItem: true });
    const itemType = this.#owner.type(type.elementType, { boxed: true });
    const isList = type.kind === "array";
    const loop = isList
      ? code`
        for (${itemType} item : value) {
          ${item.write("item")}
        }
      `
      : code`
        for (var entry : value.entrySet()) {
          output.writeString(entry.getKey(), ${field});
          ${item.write("entry.getValue()")}
        }
      `;
    const write = code`
      output.enter(value, ${field});
      output.writeCount(value.size());
      ${loop}
      output.leaveItems();
    `;
    const collection = imports.use(isList ? "java.util.ArrayList" : "java.util.LinkedHashMap");
    const read = code`
      int start = input.enter();
      ${this.#owner.type(type)} value = new ${collection}<>();
      for (long count = input.readCount(); count > 0; count = input.readCount()) {
        for (long i = 0; i < count; i++) {
          ${isList ? `value.add(${item.read});` : `value.put(input.readString(), ${item.read});`}
        }
      }
      return input.leave(start, value);
    `;
    return [write, read];
  }

  #branches(type: UnionType, place: Place): [string, string] {
    const { types } = type;
    const index = `input.readIndex(${types.length})`;
    const nullIndex = types.findIndex(({ kind }) => kind === "null");
    const otherwise = nullIndex >= 0
      ? `output.writeInt(${nullIndex});`
      : `throw output.missing(${place.field});`;
    const union = this.#owner.unions.get(type);
    if (!union) {
      // A union of one type is that type in Java, and one of none has no value.
      if (nonNull(type) === type) return [otherwise, `${index};\nreturn null;`];
      const { read, write } = this.#coding(types[0], { ...place, stem: `${place.stem}Value` });
      return [`output.writeInt(0);\n${write("value")}`, `${index};\nreturn ${read};`];
    }

    const reads = types.map(() => "null");
    const writes = union.branches.map((branch) => {
      const name = `${this.#owner.type(type)}.${branch.name}`;
      const { field, stem } = place;
      const { read, write } = this.#coding(branch.type, { field, stem: stem + branch.name });
      const at = types.indexOf(branch.type);
      reads[at] = `new ${name}(${read})`;
      return code`
        if (value instanceof ${name} branch) {
          output.writeInt(${at});
          ${write("branch.value()")}
          return;
        }
      `;
    });
    const read = code`
      return switch (${index}) {
        ${
      reads.map((each, at) => `${at < types.length - 1 ? `case ${at}` : "default"} -> ${each};`)
    }
      };
    `;
    return [[...writes, otherwise].join("\n"), read];
  }

  /** Java makes a new array on each call. A constant could hide the class in `Status.values()`. */
  #symbolsOf(type: EnumEntity): string {
    let name = this.#symbols.get(type);
    if (name) return name;
    const words = type.name.replace(/(?<=[a-z\d])(?=[A-Z])/g, "_").toUpperCase();
    this.#symbols.set(type, name = this.#claim(`${words}_SYMBOLS`));
    const java = javaType(type, this.#serde.imports);
    this.constants.push(
      `private static final ${java}[] ${name} = ${java}.class.getEnumConstants();`,
    );
    return name;
  }

  #claim(name: string): string {
    while (this.#taken.has(name)) name += "_";
    this.#taken.add(name);
    return name;
  }
}
