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
import { annotations } from "./avro/annotations.ts";
import { builderQualifiers } from "./avro/builder.ts";
import { specificRecord } from "./avro/record.ts";
import { accessors } from "./members/accessors.ts";
import { builder, builderMethods } from "./members/builder.ts";
import {
  emptyConstructor,
  errorConstructors,
  fullConstructor,
  initializers,
} from "./members/constructors.ts";
import { classFiles } from "./classes/class_files.ts";
import { Defaults } from "./members/defaults.ts";
import { jpaEntity, reserveKeyClass } from "./entities/jpa.ts";
import { paragraphs } from "./classes/layout.ts";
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
  const qualifiers = options.avro ? builderQualifiers(entity, imports) : [];
  const properties = propertiesOf(self, new Set([...defaults.qualifiers, ...qualifiers]));
  const avro = options.avro
    ? specificRecord(entity, self, properties, imports, context)
    : undefined;
  const jpa = rows &&
    jpaEntity(entity, rows, properties, imports, {
      keyClass,
      support: supportName("JpaSupport", context),
    });
  const fields = properties.map(({ field, type, variable }, at) =>
    code`
      ${avro ? annotations(field.props, `${entity.schema.fullname}.${field.name}`, warn) : []}
      ${jpa ? jpa.fields[at] : []}
      private ${type} ${variable};
    `
  );
  const starts = initializers(properties, initialValues);
  const { strict = false } = options;
  const isException = options.avro && entity.isError;

  const members = paragraphs(
    avro?.constants,
    fields.join(fields.some((field) => field.includes("\n")) ? "\n\n" : "\n"),
    isException ? errorConstructors(name, starts, imports) : emptyConstructor(name, starts),
    self.hasFullConstructor && properties.length > 0 &&
      fullConstructor(name, properties, imports, { strict, isException }),
    avro?.builderMethods ?? builderMethods(name, self.builder, properties, imports),
    ...properties.map((property) => accessors(property, imports, strict)),
    avro?.methods,
    objectMethods(name, properties, imports),
    contentMethod(entity, imports),
    defaults.helpers(),
    jpa?.members,
    ...[...self.unions.values()].map((union) => sealedInterface(union, self, imports)),
    avro?.nested ?? builder(name, self.builder, properties, imports),
  );

  return imports.file(code`
    ${javadoc(entity.schema.doc)}
    ${avro ? annotations(entity.schema.props, entity.schema.fullname, warn) : []}
    ${jpa?.annotations ?? false}
    public class ${name}${avro ? ` extends ${avro.base}` : ""} {
      ${members}
    }
  `);
}

/** In `status.ACTIVE`, a variable `status` would hide the enum, so such a variable gives way. */
function propertiesOf(self: JavaRecordClass, qualifiers: ReadonlySet<string>): Property[] {
  return self.properties.map((property) => {
    const { field, adder } = property;
    let { variable } = property;
    const isTaken = (name: string) =>
      qualifiers.has(name) || self.properties.some((other) => other.variable === name);
    if (qualifiers.has(variable)) { while (isTaken(variable)) variable += "_"; }
    const itemType = adder && self.type((nonNull(field.type) as ArrayType).elementType);
    const [type, boxed] = [false, true].map((boxed) => self.type(field.type, { boxed }));
    return { ...property, variable, type, box: boxed === type ? undefined : boxed, itemType };
  });
}
