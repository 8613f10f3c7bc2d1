import {
  code,
  connectType,
  JavaCompanion,
  javaString,
  javaType,
  type RecordEntity,
  type Template,
} from "@sofa/cli/template";
import type { ConnectOptions } from "./options.ts";
import { leadsBack } from "./recursion.ts";
import { RUNTIME } from "./runtime.generated.ts";
import { sinkFiles } from "./sink.ts";

/** A record's converter. That of one record comes with the classes that all of them share. */
const record: Template<"record", ConnectOptions> = (context) => {
  const converter = JavaCompanion.of(context);
  if (!converter) return [];
  const { name, model, options } = context;
  const { source, imports, base } = converter;
  const type = javaType(source, imports);
  const [schema, builder, struct] = ["Schema", "SchemaBuilder", "Struct"]
    .map((simple) => imports.use(`org.apache.kafka.connect.data.${simple}`));

  const serdeOf = (held: RecordEntity) => `new ${converter.classOf(held, base.id)}()`;
  const converterOf = (inner: RecordEntity) =>
    leadsBack(inner, source, model) ? undefined : converter.classOf(inner);
  const mapping = converter.mapping((inner) =>
    converterOf(inner)
      ? `${converterOf(inner)}.MAPPING`
      : `serialized(${serdeOf(inner)}, ${converter.classOf(inner)}::new)`
  );
  const fields = source.fields.flatMap(({ name, type, doc, props, aliases }) => {
    // The field of a row has this property if its column has a name that Avro does not allow.
    const column = options.shape === "entities" && props.column as string | undefined;
    const label = javaString(column || name);
    return [
      `struct.field(${label}, ${connectType(type, imports, { doc, converterOf })});`,
      ...aliases.map((alias) =>
        `struct.parameter(${javaString(`sofa.alias.${alias}`)}, ${label});`
      ),
    ];
  });
  const { fullname, doc } = source.schema;

  const body = code`
    /** Converts {@link ${type}} to and from a struct, and a topic's bytes through its Serde. */
    public final class ${name} extends ${converter.shared("StructConverter")}<${type}> {
      /** The fields, for this converter and those of the records that hold this one. */
      public static final ${converter.shared("Mapping")} MAPPING = ${mapping};

      /** The schema of the structs. */
      public static final ${schema} SCHEMA = createSchema();

      public ${name}() {
        super(${type}.class, SCHEMA, MAPPING, ${serdeOf(source)});
      }

      /** Returns a builder with the schema's name and fields, to make it optional or document it. */
      public static ${builder} builder() {
        return builderOf(SCHEMA);
      }

      /** Returns the value as a struct, or null for null. */
      public static ${struct} toStruct(${type} value) {
        return structOf(value, SCHEMA, MAPPING);
      }

      /** Returns the value of any struct whose fields fit by name and type, or null for null. */
      public static ${type} fromStruct(${struct} struct) {
        return (${type}) valueOf(struct, SCHEMA, MAPPING);
      }

      private static ${schema} createSchema() {
        ${builder} struct = ${builder}.struct().name(${javaString(fullname)});
        ${doc ? `struct.doc(${javaString(doc)});` : false}
        ${fields}
        return withDefaults(struct, MAPPING);
      }
    }
  `;
  return [...converter.files(body, () => sharedClasses(options)), ...sinkFiles(context)];
};
export default record;

function sharedClasses({ sink }: ConnectOptions): Record<string, string> {
  const needed = Object.entries(RUNTIME).filter(([file]) => sink || !file.startsWith("Sink"));
  return Object.fromEntries(needed.map(([file, text]) => [file.replace(".java", ""), text]));
}
