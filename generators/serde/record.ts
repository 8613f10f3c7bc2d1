import {
  code,
  JavaCompanion,
  javaString,
  javaType,
  type Template,
  type TemplateFile,
} from "@sofa/cli/template";
import { Codec } from "./avro/codec.ts";
import { avroSchemas } from "./avro/schemas.ts";
import type { SerdeOptions } from "./options.ts";
import { RUNTIME } from "./runtime.generated.ts";
import type { History } from "./state.ts";

/** A record's Serde. That of one record comes with the classes that all of them share. */
const record: Template<"record", SerdeOptions, History | undefined> = (context) => {
  const serde = JavaCompanion.of(context);
  if (!serde) return [];
  return context.options.format === "avro"
    ? avro(context.name, serde, context.state!)
    : flatBuffers(context.name, serde);
};
export default record;

function avro(name: string, serde: JavaCompanion, history: History): TemplateFile[] {
  const { source, imports } = serde;
  const type = javaType(source, imports);
  const mapping = serde.mapping((nested) => `${serde.classOf(nested)}.MAPPING`);
  const { constants, methods } = new Codec(serde);
  const fullname = javaString(source.schema.fullname);

  const body = code`
    /** Writes and reads {@link ${type}} in Avro's single-object encoding. */
    public final class ${name} extends ${serde.shared("AvroSerde")}<${type}> {
      /** The fields, for reading other versions of this record and of those that hold it. */
      public static final ${serde.shared("Mapping")} MAPPING = ${mapping};
      ${constants.length > 0 && ["", ...constants]}

      /** Reads this version of the schema, and every earlier one. */
      public ${name}() {
        this(null);
      }

      /** Asks the store for any other version, once for each that it finds. */
      public ${name}(${imports.use("org.apache.avro.message.SchemaStore")} store) {
        super(${type}.class, ${fullname}, ${name}::write, ${name}::read, MAPPING, store);
      }

      ${methods.join("\n\n")}
    }
  `;
  return serde.files(body, () => ({
    RecordSerde: RUNTIME["RecordSerde.java"],
    AvroSerde: RUNTIME["AvroSerde.java"],
    AvroSchemas: avroSchemas(history),
    AvroMatching: RUNTIME["AvroMatching.java"],
    AvroReader: RUNTIME["AvroReader.java"],
    AvroInput: RUNTIME["AvroInput.java"],
    AvroOutput: RUNTIME["AvroOutput.java"],
  }));
}

function flatBuffers(name: string, serde: JavaCompanion): TemplateFile[] {
  const { source, imports, base } = serde;
  const type = javaType(source, imports);
  const converter = serde.classOf(source, base.id, "Converter");
  const override = imports.use("java.lang.Override");

  const body = code`
    /** Writes and reads {@link ${type}} as a FlatBuffer. */
    public final class ${name} extends ${serde.shared("RecordSerde")}<${type}> {
      public ${name}() {
        super(${javaString(source.schema.fullname)});
      }

      @${override}
      protected byte[] encode(${type} value) {
        return ${converter}.toBytes(value);
      }

      @${override}
      protected ${type} decode(byte[] bytes) {
        return ${converter}.fromBytes(bytes);
      }
    }
  `;
  return serde.files(body, () => ({ RecordSerde: RUNTIME["RecordSerde.java"] }));
}
