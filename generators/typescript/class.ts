import { code, type RecordEntity, takesNoBytes } from "@sofa/cli/template";
import { Codecs } from "./codecs.ts";
import { Defaults } from "./defaults.ts";
import { jsonRecord, jsonType } from "./json.ts";
import type { Module } from "./module.ts";
import { propertyName, toJsonName } from "./naming.ts";
import { inputOf } from "./spelling.ts";
import { docComment, indented, list, quote, WIDTH } from "./text.ts";
import { type Property, zodObject } from "./zod.ts";
import { zodJsonObject } from "./zod_json.ts";

/** A record as a class with its codec. */
export function classModule(module: Module<RecordEntity>): string {
  const { self, options, imports, context: { entity } } = module;
  const fieldsType = imports.claim(`${self}Fields`);
  const inputType = module.companion(entity, "Input");
  const json = module.companion(entity, "Json");
  const toJson = toJsonName(entity);
  const bytes = imports.global("Uint8Array");
  const defaults = new Defaults(module);
  const codecs = new Codecs(module);
  const properties = entity.fields.map((field): Property => ({
    name: propertyName(field, entity, options),
    type: field.type,
    doc: field.doc,
    initial: defaults.of(field),
  }));

  const optional = properties.filter(({ initial }) => initial).map(({ name }) => quote(name));
  const declarations = properties.map(({ name, type, doc }) => [
    docComment(doc),
    module.declaration(`declare ${name}:`, type),
  ]);
  const assignments = properties.map((each) => `this.${each.name} = ${orDefault("fields", each)};`);
  const reads = properties.map(({ name, type }) =>
    `value.${name} = ${codecs.read(type, quote(name))};`
  );
  const writes = properties.map((each) =>
    codecs.write(each.type, `value.${each.name}`, quote(each.name), orDefault("value", each))
  );

  const inputs = properties.map(({ name, type, initial }) =>
    module.declaration(
      `readonly ${name}${initial ? "?" : ""}:`,
      type,
      inputOf(module, type) + (initial ? " | undefined" : ""),
    )
  );
  const known = options.strict === true && imports.claim("FIELDS");
  const names = list("[", properties.map(({ name }) => quote(name)), "]");
  const onlyKnown = `${known}, ${quote(entity.schema.fullname)}`;

  return module.file(
    code`
      /** The fields of the class. Those that have a default may be left out. */
      type ${fieldsType} = avro.Fields<${self}, ${quote(toJson)}${optionalNames(optional)}>;
    `,
    code`
      /** What can be encoded: an instance, or a plain object at any depth. */
      export type ${inputType} = ${inputs.length > 0 ? `{\n${indented(inputs)}\n}` : "object"};
    `,
    jsonType(module),
    known && `const ${known} = avro.names(${names});`,
    code`
      ${docComment(entity.schema.doc)}
      ${module.export}class ${self} {
        ${declarations}
        ${declarations.length > 0 && ""}
        constructor(fields: ${fieldsType} = {} as ${fieldsType}) {
          if (fields === avro.BLANK) return;
          ${known && `avro.onlyFields(fields, ${onlyKnown});`}
          ${assignments}
        }

        /** The Avro schema, as JSON text that needs no other. */
        getSchema(): string {
          return ${self}.schema;
        }

        equals(other: unknown): boolean {
          return other instanceof ${self} && avro.equal(this, other);
        }

        hashCode(): number {
          return avro.hash(this);
        }

        toString(): string {
          return avro.show(${quote(entity.name)}, this);
        }

        /** The value as plain JSON, which loses nothing. Throws an AvroError if a field is wrong. */
        ${toJson}(): ${json} {
          return avro.toJson(${self}, this);
        }

        /** The value that parsed plain JSON holds. Throws an AvroError if it does not fit the schema. */
        static fromJSON(json: unknown): ${self} {
          return avro.fromJson(${self}, json);
        }

        /** The value in Avro's binary encoding. Throws an AvroError if it does not fit the schema. */
        static encode(value: ${inputType}): avro.Bytes {
          return avro.encode(${self}.write, value);
        }

        /** The value that these bytes hold. Throws an AvroError if they hold less or more. */
        static decode(bytes: ${bytes}): ${self} {
          return avro.decode(${self}.read, bytes, 0);
        }

        // The rest is for bindings, and for the other generated modules.

        static readonly format = 1;

        static get schema(): string {
          return avro.schemaOf(${self});
        }

        static definition(): avro.Definition {
          return ${module.definition()};
        }

        static jsonRecord(): avro.JsonRecord {
          return ${jsonRecord(module, known)};
        }

        static encodeAfter(prefix: ${bytes}, value: ${inputType}): avro.Bytes {
          return avro.encode(${self}.write, value, prefix);
        }

        static decodeFrom(bytes: ${bytes}, offset: number): ${self} {
          return avro.decode(${self}.read, bytes, offset);
        }

        static decodeMany(bytes: ${bytes}, count: number): () => ${self} {
          return avro.decodeMany(${self}.read, bytes, count);
        }

        static write(out: avro.Writer, value: ${inputType}, at?: avro.Step): void {
          out.record(value, at);
          try {
            ${known && `out.onlyFields(value, ${onlyKnown});`}
            ${takesNoBytes(entity) && "out.empty++;"}
            ${writes}
            out.leave();
          } catch (error) {
            throw out.within(at, error);
          }
        }

        static read(input: avro.Reader, at?: avro.Step): ${self} {
          const value = new ${self}(avro.BLANK);
          try {
            input.enter();
            ${takesNoBytes(entity) && "input.empty();"}
            ${reads}
            input.leave();
          } catch (error) {
            throw input.within(at, error);
          }
          return value;
        }
      }
    `,
    ...codecs.helpers(),
    options.zod && zodObject(module, properties),
    options.zod && zodJsonObject(module),
  );
}

/** A property of `object`, or its default if it is not set. */
function orDefault(object: string, { name, initial }: Property): string {
  const given = `${object}.${name}`;
  if (!initial) return given;
  if (initial === "null") return `${given} ?? null`;
  // Not `??`: a null is a value, or else a mistake.
  const space = 3 * given.length + initial.length > WIDTH - 30 ? "\n  " : " ";
  return `${given} === undefined${space}? ${initial.replaceAll("\n", "\n  ")}${space}: ${given}`;
}

function optionalNames(names: readonly string[]): string {
  if (names.length === 0) return "";
  const inline = names.join(" | ");
  return inline.length < WIDTH / 2 ? `, ${inline}` : `,\n  | ${names.join("\n  | ")}\n`;
}
