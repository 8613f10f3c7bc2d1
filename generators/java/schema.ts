import {
  type Entity,
  findGenerator,
  type GeneratorInfo,
  JavaImports,
  type RecordEntity,
  rowModel,
  type SchemaContext,
  SofaError,
  tables,
  type Template,
  type TemplateFile,
  type Type,
} from "@sofa/cli/template";
import { mapperClass } from "./entities/mapper/mapper.ts";
import { MapperValues } from "./entities/mapper/values.ts";
import type { JavaOptions } from "./options.ts";
import { supportSource } from "./classes/support.ts";

type Context = SchemaContext<JavaOptions>;

/** A class that stands beside the entities. */
interface Place {
  readonly namespace: string;
  readonly name: string;
  readonly path: string;
}

/** The mappers between the classes of messages and those of entities, and the class they share. */
const mappers: Template<"schema", JavaOptions> = (context) => {
  const { model, options } = context;
  const messages = options.shape === "entities" && messagesOf(context);
  if (!messages) return [];
  const inJson = recordsInJson(context);
  const rows = rowModel(model);
  const records = context.entities.filter((entity) => entity.kind === "record")
    .filter((record) => rows.of(record) || inJson.has(record));
  if (records.length === 0) return [];

  const classes = [...model.entities, ...messages.model.entities];
  const taken = new Set(classes.map(fullName));
  const messageOf = <E extends Entity>(entity: E) =>
    context.from(messages.id, entity) as unknown as E;
  function beside(entity: Entity, wanted: string, namespace = entity.namespace): Place {
    let name = wanted;
    while (taken.has(fullName({ namespace, name }))) name += "_";
    const inside = entity.folder.slice(context.folder === "." ? 0 : context.folder.length + 1);
    return { namespace, name, path: `${namespace && inside ? `${inside}/` : ""}${name}.java` };
  }
  // Only a class that is in no package can refer to another such.
  const placeOf = (record: RecordEntity) =>
    beside(record, `${record.name}Mapper`, messageOf(record).namespace && record.namespace);
  // All mappers call it by its simple name, which no class of any package may hide.
  let shared = "MapperSupport";
  while (classes.some(({ name }) => name === shared)) shared += "_";
  const support = beside(records.find(({ namespace }) => namespace) ?? records[0], shared);

  const files = records.map((record): TemplateFile => {
    refuseOneName(record, messageOf(record), messages.id);
    const place = placeOf(record);
    const imports = new JavaImports({ ...context, ...place });
    const values = new MapperValues({
      imports,
      rows,
      support: imports.use(fullName(support)),
      messageOf,
      mapperOf: ({ schema }) => {
        const other = model.get(schema.fullname) as RecordEntity;
        return other === record ? "" : `${imports.use(fullName(placeOf(other)))}.`;
      },
    });
    const body = mapperClass(place.name, record, inJson.has(record), values);
    return { path: place.path, content: imports.file(body), from: record };
  });
  const content = supportSource("MapperSupport", { ...context, ...support });
  return [...files, { path: support.path, content }];
};
export default mappers;

/** The generator of the messages. A config with none gets entities, and no mappers. */
function messagesOf(context: Context): GeneratorInfo | undefined {
  const { from } = context.options;
  const isThere = context.generators
    .some(({ name, options }) => name === "java" && options.shape === "messages");
  if (isThere || from !== undefined) {
    return findGenerator(context, { name: "java", options: { shape: "messages" }, from });
  }
  context.warn(
    `The entities of "${context.id}" get no mappers, since no generator writes their messages`,
    'Add "{ path: java, id: messages }" to the generators.',
  );
}

/** Every record that some JSON column can hold. */
function recordsInJson({ model, entities }: Context): Set<RecordEntity> {
  const chosen = new Set(entities);
  const types = new Set<Type>(
    tables(model).filter(({ record }) => chosen.has(record))
      .flatMap(({ columns }) => columns.filter(({ json }) => json).map(({ type }) => type)),
  );
  // The loop also reaches the types that it adds.
  for (const type of types) {
    if (type.kind === "record") type.dependencies.forEach((inner) => types.add(inner));
    else if (type.kind === "union") type.types.forEach((branch) => types.add(branch));
    else if ("elementType" in type) types.add(type.elementType);
  }
  return new Set([...types].filter((type) => type.kind === "record"));
}

function refuseOneName(entity: Entity, message: Entity, id: string): void {
  if (fullName(entity) !== fullName(message)) return;
  throw new SofaError(`The class ${fullName(entity)} is both an entity and a message of "${id}"`, {
    hint: 'Give the entities a "namespace" or a "name" of their own in "templates".',
  });
}

function fullName({ namespace, name }: Pick<Entity, "namespace" | "name">): string {
  return namespace ? `${namespace}.${name}` : name;
}
