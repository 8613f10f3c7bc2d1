import {
  code,
  type EntityContext,
  findGenerator,
  type GeneratorInfo,
  JavaCompanion,
  javaString,
  javaType,
  primary,
  type RecordEntity,
  type TemplateFile,
} from "@sofa/cli/template";
import type { ConnectOptions } from "./options.ts";

type Context = EntityContext<RecordEntity, ConnectOptions>;

/** The file of a record's sink connector, if it gets one. */
export function sinkFiles(context: Context): TemplateFile[] {
  const { entity, options, generators } = context;
  if (!options.sink || !entity.isRoot) return [];
  const name = sinkName(entity, generators);
  if (!name) {
    context.warn(
      `${entity.schema.fullname} gets no sink, since it has no key: ` +
        "a message that Kafka delivers twice would be stored twice",
      'Mark the fields that identify a message as "primary": true, in the schema or in the ' +
        'config\'s "props".',
    );
    return [];
  }

  const sink = JavaCompanion.of({ ...context, name })!;
  const { source, imports } = sink;
  const task = name.replace(/Connector(_*)$/, "Task$1");
  imports.reserve(task);
  const type = javaType(source, imports);
  const store = sink.classOf(source, storesOf(context, source).id);
  const key = primary(source).map((field) => javaString(field.name));
  const batch = sink.shared("SinkBatch");
  const [override, connection, failure] = [
    "java.lang.Override",
    "java.sql.Connection",
    "java.sql.SQLException",
  ].map((each) => imports.use(each));

  const body = code`
    /** Keeps the tables of {@link ${type}} equal to the last state of a topic. */
    public final class ${name} extends ${sink.shared("SinkConnectorBase")} {
      public ${name}() {
        super(${task}.class);
      }

      /** Stores the messages of some partitions. */
      public static final class ${task} extends ${sink.shared("SinkTaskBase")}<${type}> {
        public ${task}() {
          super(new ${sink.classOf(source)}(), ${key.join(", ")});
        }

        @${override}
        protected ${batch}<${type}> batch(${connection} connection) throws ${failure} {
          var batch = new ${store}(connection).batch();
          return new ${batch}<>(batch::save, batch::delete, batch::execute);
        }
      }
    }
  `;
  return [{ path: `${name}.java`, content: imports.file(body) }];
}

/** The class of a record's sink, beside its converter. Only a root with a key has one. */
export function sinkName(
  converter: RecordEntity,
  generators: readonly GeneratorInfo[],
): string | undefined {
  if (!converter.isRoot || primary(converter).length === 0) return undefined;
  const taken = classesOf(generators);
  let name = `${converter.name.replace(/Converter$/, "")}SinkConnector`;
  while (taken.has(`${converter.namespace}.${name}`)) name += "_";
  return name;
}

const known = new WeakMap<readonly GeneratorInfo[], Set<string>>();

function classesOf(generators: readonly GeneratorInfo[]): ReadonlySet<string> {
  if (!known.has(generators)) {
    const entities = generators.flatMap(({ entities }) => entities);
    known.set(generators, new Set(entities.map(({ namespace, name }) => `${namespace}.${name}`)));
  }
  return known.get(generators)!;
}

/** The `jdbc` generator whose stores take the classes that this one converts. */
function storesOf(context: Context, source: RecordEntity): GeneratorInfo {
  const javas = context.generators
    .filter(({ name, options }) => name === "java" && options.shape === "messages");
  const java = javas.find(({ model }) => model.get(source.schema.fullname) === source)!;
  const options = javas.length > 1 ? { from: java.id } : {};
  return context.generators.find((other) =>
    other.name === "jdbc" && (other.options.from ?? java.id) === java.id
  ) ?? findGenerator(context, { name: "jdbc", options });
}
