import {
  code,
  type Entity,
  type EntityContext,
  type JavaImports,
  type JavaRecordClass,
  type RecordEntity,
} from "@sofa/cli/template";
import { specificBuilder, specificBuilderMethods } from "./builder.ts";
import { Copies } from "./copies.ts";
import { adaptsPackages } from "./names.ts";
import { externalMethods, schemaMembers } from "./schema.ts";
import { AvroValues } from "./values.ts";
import { paragraphs } from "../classes/layout.ts";
import { supportName } from "../classes/support.ts";
import type { Property } from "../members/property.ts";
import type { JavaOptions } from "../options.ts";

/** What makes the class of a record a `SpecificRecord`. */
export interface SpecificRecord {
  /** The class that it extends. */
  readonly base: string;
  readonly constants: string;
  /** The methods that start a builder. */
  readonly builderMethods: string;
  readonly methods: string;
  /** The builder, and the other nested classes. */
  readonly nested: string;
}

const namesOfEntities = new WeakMap<readonly Entity[], ReadonlySet<string>>();

/** The parts of a `SpecificRecord`, under the names that Avro's own compiler gives them. */
export function specificRecord(
  entity: RecordEntity,
  self: JavaRecordClass,
  properties: readonly Property[],
  imports: JavaImports,
  context: EntityContext<RecordEntity, JavaOptions>,
): SpecificRecord {
  const { name, isError } = entity;
  const { strict = false } = context.options;
  const support = supportName("AvroSupport", context);
  const home = adaptsPackages(context.model) ? supportName("AdaptedData", context) : support;
  const isOurs = (other: Entity) =>
    context.generators.some(({ name, options: { avro, shape }, entities }) =>
      name === "java" && avro && shape === context.options.shape && isAmong(other, entities)
    );
  const copies = new Copies(self, imports, support, isOurs);
  const { builder } = self;
  const built = { entity, builder, properties, imports, support, copies, strict, isOurs };
  const schema = schemaMembers(entity, imports, support);
  const values = new AvroValues(self, imports, support, strict);
  const data = imports.use("org.apache.avro.specific.SpecificData");
  const methods = paragraphs(
    schema.getters,
    code`
      @${imports.use("java.lang.Override")}
      public ${data} getSpecificData() {
        return MODEL$;
      }
    `,
    messageMethods(name, imports),
    indexedMethods(properties, values, imports),
    isError && externalMethods(imports),
    ...values.unionMethods(),
    ...copies.unionMethods(),
  );
  const constants = code`
    ${schema.constant}
    private static final ${data} MODEL$ = ${home}.MODEL;
    private static final ${support}.Codec<${name}> CODEC$ =
        new ${support}.Codec<>(MODEL$, SCHEMA$);
    ${values.constants()}
    private static final long serialVersionUID = 1L;
  `;
  const base = isError ? "SpecificExceptionBase" : "SpecificRecordBase";
  return {
    base: imports.use(`org.apache.avro.specific.${base}`),
    constants,
    builderMethods: specificBuilderMethods(built),
    methods,
    nested: paragraphs(specificBuilder(built), schema.part),
  };
}

function isAmong({ schema }: Entity, entities: readonly Entity[]): boolean {
  if (!namesOfEntities.has(entities)) {
    namesOfEntities.set(entities, new Set(entities.map((each) => each.schema.fullname)));
  }
  return namesOfEntities.get(entities)!.has(schema.fullname);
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
    /** Gives a logical type as its underlying type, and a list or a map as a view of the field. */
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
