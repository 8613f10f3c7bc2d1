// Names that flatc accepts, and that still compile once it has turned them into code.

import {
  capitalize,
  javaIdentifier,
  type Naming,
  type NamingContext,
  toPascalCase,
  toSnakeCase,
} from "@sofa/cli/template";
import { qualified } from "./fbs/files.ts";
import type { FlatBuffersOptions } from "./options.ts";

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** A type whose full name starts with one of these would be read as that scalar. */
const SCALARS = words(`bool ubyte ushort uint ulong string int8 int16 int32 int64 uint8 uint16
  uint32 uint64 float32 float64`);

/** The classes that flatc's Java, or ours, calls by their simple names. */
const CLASSES = words(`BaseVector BooleanVector ByteBuffer ByteOrder ByteVector Constants Double
  DoubleVector FlatBufferBuilder FlatReader FlatWriter Float FloatVector IntVector LongVector
  ShortVector String StringVector Struct SuppressWarnings Table UnionVector Vector`);

/** What each of flatc's Java classes inherits. */
const MEMBERS = words(`clone equals finalize get_byte_buffer get_class hash_code notify
  notify_all to_string wait`);

/** What flatc adds to an enum or a union. */
const CONSTANTS = words("UNSPECIFIED NONE MIN MAX names");

/** Keywords of Python and Rust that flatc escapes nowhere. It does escape most others. */
const KEYWORDS = words("async await dyn");

/** Keywords of Python that flatc does not escape in a type's name. */
const TYPE_KEYWORDS = words("None True False");

/** Keywords and macros of C++, Dart, Python and others that flatc does not escape in a field. */
const FIELD_KEYWORDS = words(`as char8_t consteval constinit errno eval in is linux none rethrow
  unix var with`);

/** A namespace of its own, so that flatc's classes can stand beside those of `java`. */
export function naming({ id, model, options }: NamingContext<FlatBuffersOptions>): Naming {
  // Only the default package can use the classes that `java` puts there.
  const staysBare = options.converters && options.shape === "messages" &&
    !model.entities.some((entity) =>
      entity.kind === "record" && entity.namespace &&
      entity.dependencies.some(({ namespace }) => !namespace)
    );
  const converters = new Set(
    model.entities.map(({ namespace, name }) =>
      qualified(namespace, `${capitalize(name)}Converter`)
    ),
  );
  const suffix = options.shape === "entities" ? "fb.entities" : "fb";
  return {
    namespace: ({ schema }) =>
      schema.namespace || !staysBare ? `${schema.namespace}.${suffix}` : "",
    name: ({ schema, namespace }) => {
      if (!namespace && options.converters) return `${schema.name}Fb`;
      const wanted = qualified(schema.namespace, capitalize(schema.name));
      const isTaken = converters.has(wanted) || (wanted !== schema.fullname && model.get(wanted));
      return isTaken ? `${schema.name}_` : schema.name;
    },
    folder: `generated/${id}/{{namespace | replace('.', '/')}}`,
    filename: "{{name}}.fbs",
  };
}

/** A type starts with a capital, as flatc refuses a field that has the name of a table. */
export function identifier(text: string, place: "name" | "namespace"): string {
  const name = javaIdentifier(ascii(place === "name" ? capitalize(text) : text));
  return escaped(name, place === "name" ? [CLASSES, TYPE_KEYWORDS] : [SCALARS, KEYWORDS]);
}

/** A field in snake case, which flatc asks for. */
export function fieldName(avroName: string): string {
  const name = toSnakeCase(ascii(avroName)).replace(/^_+/, "");
  if (!/^[a-z]/.test(name)) return name ? `field_${name}` : "field";
  // flatc's Java has a parameter `builder`, and its C++ a variable `builder_`.
  if (name === "builder") return "field_builder";
  return escaped(javaIdentifier(name), [MEMBERS, KEYWORDS, FIELD_KEYWORDS]);
}

/** One part of the name of a helper table: letters and digits only. */
export function namePart(text: string): string {
  return toPascalCase(ascii(text)).replaceAll("_", "").replace(/^(?![A-Z])/, "Field");
}

/** The constant for each symbol. Later symbols never change the constants of earlier ones. */
export function constantsOf(symbols: readonly string[]): string[] {
  const taken = new Set([...CONSTANTS, ...KEYWORDS]);
  return symbols.map((symbol) => {
    let name = javaIdentifier(ascii(symbol));
    while (taken.has(name)) name += "_";
    taken.add(name);
    return name;
  });
}

/** The name itself if it is free, or else the first free one of `name2`, `name3`… */
export function numbered(name: string, isTaken: (name: string) => boolean, joint = ""): string {
  let free = name;
  for (let number = 2; isTaken(free); number++) free = name.replace(/_$/, "") + joint + number;
  return free;
}

function escaped(name: string, reserved: readonly ReadonlySet<string>[]): string {
  return reserved.some((list) => list.has(name)) ? `${name}_` : name;
}

/** FlatBuffers has ASCII names only: `é` loses its accent, and `中` is `u4e2d`. */
function ascii(text: string): string {
  return text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").replaceAll("ß", "ss").normalize()
    .replace(/\W/gu, (sign) => sign > "~" ? `u${sign.codePointAt(0)!.toString(16)}` : "_");
}
