import {
  type ArrayType,
  code,
  type EntityContext,
  javaClass,
  javadoc,
  JavaImports,
  type JavaRecordClass,
  nonNull,
  type RecordEntity,
  rowModel,
  type Template,
} from "@sofa/cli/template";
import { specificRecord } from "./avro/record.ts";
import { builder, builderMethods } from "./members/builder.ts";
import { classFiles } from "./classes/class_files.ts";
import { Defaults } from "./members/defaults.ts";
import { jpaEntity, reserveKeyClass } from "./entities/jpa.ts";
import { call, paragraphs } from "./classes/layout.ts";
import { contentMethod, objectMethods } from "./members/object_methods.ts";
import type { JavaOptions } from "./options.ts";
import type { Property } from "./members/property.ts";
import { supportName } from "./classes/support.ts";
import { sealedInterface } from "./members/union.ts";

/** A class holds 65,535 constants, and a method 64 KB. */
const MOST_FIELDS = 2000;

/** A mutable class, with a builder and a sealed interface for each union of several types. */
const record: Template<"record", JavaOptions> = (context) =>
  classFiles(context, (entity) => recordClass(entity, context));
export default record;

function recordClass(
  entity: RecordEntity,
  context: EntityContext<RecordEntity, JavaOptions>,
): string {
  const { name, options, warn } = context;
  if (entity.fields.length > MOST_FIELDS) {
    warn(
      `${entity.schema.fullname} has over ${MOST_FIELDS} fields, which javac may find too many`,
      "Move some of them into records of their own.",
    );
  }

  const imports = new JavaImports(context);
  const rows = options.jpa ? rowModel(context.model) : undefined;
  const keyClass = rows && rows.tableOf(entity).key.length > 1
    ? reserveKeyClass(entity, imports)
    : "";
  const self = javaClass(entity, imports);
  const defaults = new Defaults(entity, imports, warn);
  const initialValues = entity.fields.map((field) => defaults.initialValue(field));
  const properties = propertiesOf(self, defaults.qualifiers);
  const avro = options.avro
    ? specificRecord(entity, self, properties, imports, supportName("AvroSupport", context))
    : undefined;
  const jpa = rows &&
    jpaEntity(entity, rows, properties, imports, {
      keyClass,
      support: supportName("JpaSupport", context),
    });
  const fields = properties.map(({ type, variable }) => `private ${type} ${variable};`);

  const members = paragraphs(
    avro?.constants,
    jpa
      ? paragraphs(...fields.map((field, at) => `${jpa.fields[at]}\n${field}`))
      : fields.join("\n"),
    emptyConstructor(name, properties, initialValues),
    self.hasFullConstructor && properties.length > 0 && fullConstructor(name, properties),
    builderMethods(name, self.builder, properties, imports),
    ...properties.map((property) => accessors(property, imports)),
    avro?.methods,
    objectMethods(name, properties, imports),
    contentMethod(entity, imports),
    defaults.helpers(),
    jpa?.members,
    ...[...self.unions.values()].map((union) => sealedInterface(union, self, imports)),
    builder(name, self.builder, properties, imports),
    avro?.nested,
  );

  return imports.file(code`
    ${javadoc(entity.schema.doc)}
    ${jpa?.annotations ?? false}
    public class ${name}${avro ? ` extends ${avro.base}` : ""} {
      ${members}
    }
  `);
}

/** In `status.ACTIVE`, a variable `status` would hide the enum, so such a variable gives way. */
function propertiesOf(self: JavaRecordClass, qualifiers: ReadonlySet<string>): Property[] {
  return self.properties.map(({ field, variable, getter, setter, adder }) => {
    const isTaken = (name: string) =>
      qualifiers.has(name) || self.properties.some((other) => other.variable === name);
    if (qualifiers.has(variable)) { while (isTaken(variable)) variable += "_"; }
    const itemType = adder && self.type((nonNull(field.type) as ArrayType).elementType);
    return { field, variable, getter, setter, adder, type: self.type(field.type), itemType };
  });
}

function emptyConstructor(
  name: string,
  properties: readonly Property[],
  values: readonly (string | undefined)[],
): string {
  const assignments = properties.flatMap(({ variable }, index) =>
    values[index] ? `this.${variable} = ${values[index]};` : []
  );
  if (assignments.length === 0) return `public ${name}() {}`;
  return code`
    /** Starts with the schema's defaults, and with empty lists and maps. */
    public ${name}() {
      ${assignments}
    }
  `;
}

function fullConstructor(name: string, properties: readonly Property[]): string {
  const parameters = properties.map(({ type, variable }) => `${type} ${variable}`);
  return code`
    /** Takes every field, in the schema's order. */
    ${call(`public ${name}`, parameters)} {
      ${properties.map(({ variable }) => `this.${variable} = ${variable};`)}
    }
  `;
}

function accessors(property: Property, imports: JavaImports): string {
  const { field, type, variable, getter, setter, adder, itemType } = property;
  const pair = code`
    ${javadoc(field.doc)}
    public ${type} ${getter}() {
      return ${variable};
    }

    public void ${setter}(${type} ${variable}) {
      this.${variable} = ${variable};
    }
  `;
  if (!adder || !itemType) return pair;
  return code`
    ${pair}

    public void ${adder}(${itemType} item) {
      if (this.${variable} == null) {
        this.${variable} = new ${imports.use("java.util.ArrayList")}<>();
      }
      this.${variable}.add(item);
    }
  `;
}
