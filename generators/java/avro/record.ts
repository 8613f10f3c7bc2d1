import {
  code,
  type JavaImports,
  type JavaRecordClass,
  type RecordEntity,
} from "@sofa/cli/template";
import { externalMethods, schemaMembers } from "./schema.ts";
import { AvroValues } from "./values.ts";
import { paragraphs } from "../classes/layout.ts";
import type { Property } from "../members/property.ts";

/** What makes the class of a record a `SpecificRecord`. */
export interface SpecificRecord {
  /** The class that it extends. */
  readonly base: string;
  readonly constants: string;
  readonly methods: string;
  readonly nested: string | false;
}

/** The parts of a `SpecificRecord`, under the names that Avro's own compiler gives them. */
export function specificRecord(
  entity: RecordEntity,
  self: JavaRecordClass,
  properties: readonly Property[],
  imports: JavaImports,
  support: string,
): SpecificRecord {
  const { name, isError } = entity;
  const schema = schemaMembers(entity, imports, support);
  const values = new AvroValues(self, imports, support);
  const data = imports.use("org.apache.avro.specific.SpecificData");
  const methods = paragraphs(
    schema.getters,
    code`
      @${imports.use("java.lang.Override")}
      public ${data} getSpecificData() {
        return MODEL$;
      }

      public static ${self.builder} newBuilder() {
        return builder();
      }

      public static ${self.builder} newBuilder(${name} other) {
        return other.toBuilder();
      }
    `,
    messageMethods(name, imports),
    indexedMethods(properties, values, imports),
    isError && externalMethods(imports),
    ...values.unionMethods(),
  );
  const constants = code`
    ${schema.constant}
    private static final ${data} MODEL$ = ${support}.MODEL;
    private static final ${support}.Codec<${name}> CODEC$ = new ${support}.Codec<>(SCHEMA$);
    ${values.constants()}
    private static final long serialVersionUID = 1L;
  `;
  const base = isError ? "SpecificExceptionBase" : "SpecificRecordBase";
  return {
    base: imports.use(`org.apache.avro.specific.${base}`),
    constants,
    methods,
    nested: schema.part,
  };
}

function messageMethods(name: string, imports: JavaImports): string {
  const encoder = imports.use("org.apache.avro.message.BinaryMessageEncoder");
  const decoder = imports.use("org.apache.avro.message.BinaryMessageDecoder");
  const store = imports.use("org.apache.avro.message.SchemaStore");
  const buffer = imports.use("java.nio.ByteBuffer");
  const failure = imports.use("java.io.IOException");
  return code`
    public static ${encoder}<${name}> getEncoder() {
      return CODEC$.encoder();
    }

    public static ${decoder}<${name}> getDecoder() {
      return CODEC$.decoder();
    }

    /** Returns a decoder that looks up other versions of the schema by their fingerprints. */
    public static ${decoder}<${name}> createDecoder(${store} store) {
      return new ${decoder}<>(MODEL$, SCHEMA$, store);
    }

    /** Returns this record in Avro's single-object encoding. */
    public ${buffer} toByteBuffer() throws ${failure} {
      return getEncoder().encode(this);
    }

    /** Reads a record in Avro's single-object encoding. */
    public static ${name} fromByteBuffer(${buffer} bytes) throws ${failure} {
      return getDecoder().decode(bytes);
    }
  `;
}

function indexedMethods(
  properties: readonly Property[],
  values: AvroValues,
  imports: JavaImports,
): string {
  const override = imports.use("java.lang.Override");
  const object = imports.use("java.lang.Object");
  const refuse = `throw new ${imports.use("java.lang.IndexOutOfBoundsException")}(index);`;
  const gets = properties.map(({ field, variable }, index) =>
    `case ${index} -> ${values.write(`this.${variable}`, field.type)};`
  );
  const puts = properties.map(({ field, variable }, index) =>
    `case ${index} -> this.${variable} = ${values.read("value", field.type)};`
  );
  // A switch that gives a value needs a case that has one.
  const get = gets.length === 0 ? refuse : code`
    return switch (index) {
      ${gets}
      default -> ${refuse}
    };
  `;

  return code`
    /** For Avro's writers: gives a logical type as its underlying type. */
    @${override}
    public ${object} get(int index) {
      ${get}
    }

    /** For Avro's readers. */
    @${override}
    public void put(int index, ${object} value) {
      switch (index) {
        ${puts}
        default -> ${refuse}
      }
    }
  `;
}
