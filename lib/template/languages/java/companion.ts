import { SofaError } from "../../../diagnostics/sofa_error.ts";
import { rowModel } from "../../../tables/view/row_model.ts";
import type { Entity, Model, RecordEntity } from "../../../model/types.ts";
import { findGenerator } from "../../find_generator.ts";
import type { Naming, NamingContext } from "../../generator.ts";
import { toPascalCase } from "../../../model/words.ts";
import type {
  EntityContext,
  GeneratorContext,
  GeneratorInfo,
  TemplateFile,
} from "../../template.ts";
import { JavaImports } from "./imports.ts";
import { mappingOf } from "./mapping.ts";
import { RUNTIME } from "./runtime.generated.ts";
import { CLASS_NAME_OR_TEXT, JAVA_LANG, javaRuntimeFile } from "./runtime_file.ts";
import { javaIdentifier } from "./text.ts";
import { classOf } from "./type.ts";

/** The classes of the JDK that shared classes may call by their simple names. */
const JDK = Object.entries({
  "java.io": "ByteArrayOutputStream IOException UncheckedIOException",
  "java.lang": [...JAVA_LANG].join(" "),
  "java.math": "BigDecimal BigInteger",
  "java.nio": "ByteBuffer ByteOrder",
  "java.nio.charset": "StandardCharsets",
  "java.time": "Instant LocalDate LocalDateTime LocalTime ZoneOffset",
  "java.time.format": "DateTimeFormatter",
  "java.time.temporal": "ChronoUnit",
  "java.util": `ArrayDeque ArrayList Arrays Deque HashMap HashSet IdentityHashMap Iterator
    LinkedHashMap List Locale Map NavigableMap Set StringJoiner TreeMap TreeSet UUID`,
  "java.util.concurrent": "ConcurrentHashMap",
  "java.util.function": "BiConsumer Consumer Function Supplier",
  "java.util.regex": "Matcher Pattern",
}).flatMap(([namespace, names]) => names.split(/\s+/).map((name) => `${namespace}.${name}`));

/**
 * A Java class that goes with a record's class from the `java` generator, such as its Serde. The
 * generator that writes it has the options `shape` and `from`. `serde` and `connect` are built on it.
 *
 * ```ts
 * import { defineGenerator, JavaCompanion, javaType, render } from "@sofa/cli";
 * import { match } from "node:assert/strict";
 *
 * const boxes = defineGenerator({
 *   naming: JavaCompanion.naming("box", "Box"),
 *   templates: {
 *     root(context) {
 *       const { source, imports } = JavaCompanion.of(context)!;
 *       return imports.file(`record ${context.name}(${javaType(source, imports)} value) {}`);
 *     },
 *   },
 * });
 * const generators = [{ path: "java" }, { use: boxes, id: "boxes" }];
 * const files = await render({ schemas: ["examples/shop/schemas"], generators });
 * match(files.at(-1)!.content, /import shop.Order;\s+record OrderBox\(Order value\)/);
 * ```
 */
export class JavaCompanion {
  /** The record under the `java` generator's naming. In the entity shape it is a table's row. */
  readonly source: RecordEntity;
  /** The imports of its file. */
  readonly imports: JavaImports;
  /**
   * The generator that this one builds on: `serde` for `connect`, `flatbuffers` for one with that
   * `format`, and else `java`.
   */
  readonly base: GeneratorInfo;
  readonly #context: EntityContext<RecordEntity, unknown>;
  readonly #run: Run;

  /** The default naming: `shop.Order` gives `shop.<subpackage>.Order<suffix>`. */
  static naming(
    subpackage: string,
    suffix: string,
  ): (context: NamingContext<{ readonly shape?: unknown }>) => Naming {
    return ({ id, model, options }) => {
      // Only the default package can use the classes that `java` puts there.
      const staysBare = options.shape !== "entities" &&
        !model.entities.some((entity) =>
          entity.kind === "record" && entity.namespace &&
          entity.dependencies.some(({ namespace }) => !namespace)
        );
      return {
        namespace: ({ schema: { namespace } }) => {
          if (!namespace && staysBare) return "";
          const wanted = `${namespace}.${subpackage}`;
          const own = model.get(wanted) ? `${wanted}_` : wanted;
          return options.shape === "entities" ? `${own}.entities` : own;
        },
        name: `{{schema.name}}${suffix}`,
        folder: `generated/${id}/{{namespace | replace('.', '/')}}`,
        filename: "{{name}}.java",
      };
    };
  }

  /** The companion of a template's record; `undefined` in the entity shape if it has no table. */
  static of(context: EntityContext<RecordEntity, unknown>): JavaCompanion | undefined {
    const run = runOf(context);
    const source = inShape(run.java.model.get(context.entity.schema.fullname)!, run.java);
    return source && new JavaCompanion(context, run, source as RecordEntity);
  }

  private constructor(
    context: EntityContext<RecordEntity, unknown>,
    run: Run,
    source: RecordEntity,
  ) {
    this.source = source;
    this.base = run.base;
    this.imports = new JavaImports(context);
    this.#context = context;
    this.#run = run;
    this.#checkPackage(source, run.java.id);
  }

  /** The name, in this file, of what this generator or the one with this id writes for a record. */
  classOf(record: RecordEntity, id: string = this.#context.id, suffix = ""): string {
    const other = this.#context.from(id, record);
    this.#checkPackage(other, id);
    return this.imports.use(classOf(other) + suffix);
  }

  /**
   * An expression for the record's `Mapping`, a shared class by which code for any format can walk
   * its getters, setters and unions. `nested` gives the expression for a record inside it. With
   * `record`, it is the mapping of that one.
   */
  mapping(nested: (record: RecordEntity) => string, record: RecordEntity = this.source): string {
    this.#run.usesMapping = true;
    return mappingOf(record, this.imports, this.shared("Mapping"), nested);
  }

  /** The name, in this file, of a class that all companions share. */
  shared(name: string): string {
    const { namespace } = this.#run.host;
    return this.imports.use((namespace && `${namespace}.`) + this.#run.sharedName(name));
  }

  /**
   * The file with this body. That of one record comes with the shared classes, whose sources
   * `shared` gives by name: whole files with no package, or else bare declarations, which may call
   * the classes in `uses` and the common ones of the JDK by their simple names.
   */
  files(
    body: string,
    shared: () => Readonly<Record<string, string>>,
    uses: readonly string[] = [],
  ): TemplateFile[] {
    const { entity, namespace } = this.#context;
    const own = { path: entity.filename, content: this.imports.file(body) };
    if (entity !== this.#run.host) return [own];

    const classes = {
      ...shared(),
      ...this.#run.usesMapping && { Mapping: RUNTIME["Mapping.java"] },
    };
    const names = Object.fromEntries(
      Object.keys(classes).map((it) => [it, this.#run.sharedName(it)]),
    );
    const library = new Map([...JDK, ...uses].map((full) => [full.replace(/.*\./, ""), full]));
    const files = Object.entries(classes).map(([wanted, source]) => {
      const path = `${names[wanted]}.java`;
      const file = { ...this.#context, namespace, name: names[wanted] };
      if (/^import /m.test(source)) return { path, content: javaRuntimeFile(source, file, names) };
      const imports = new JavaImports(file);
      const declaration = source.replace(CLASS_NAME_OR_TEXT, (word) => {
        if (Object.hasOwn(names, word)) return names[word];
        return library.has(word) ? imports.use(library.get(word)!) : word;
      });
      return { path, content: imports.file(declaration) };
    });
    return [own, ...files.map((file) => ({ ...file, from: null }))];
  }

  #checkPackage(used: Entity, id: string): void {
    const { namespace, name } = this.#context;
    if (!namespace || used.namespace) return;
    throw new SofaError(
      `${namespace}.${name} cannot use the class ${used.name}, which has no package`,
      { hint: `Set "namespace" in the "templates" of "${id}".` },
    );
  }
}

/** What holds for all companions of one generator. */
interface Run {
  readonly base: GeneratorInfo;
  readonly java: GeneratorInfo;
  /** The record beside which the shared classes go: the first in a package, which all can import. */
  readonly host: Entity;
  sharedName(wanted: string): string;
  usesMapping?: boolean;
}

const runs = new WeakMap<Model, Run>();

function runOf({ id, model, generators }: GeneratorContext<unknown>): Run {
  if (runs.has(model)) return runs.get(model)!;
  const self = generators.find((each) => each.id === id)!;
  const chain = chainOf(self, generators);
  const host = hostOf(self);
  const neighbours = generators.flatMap(({ entities }) => entities)
    .filter(({ namespace }) => namespace === host?.namespace);
  const taken = new Set(neighbours.map(({ name }) => name));
  const hasRival = generators.slice(0, generators.indexOf(self)).some((other) =>
    [self.name, "serde", "connect"].includes(other.name) &&
    hostOf(other)?.namespace === host?.namespace
  );
  function sharedName(wanted: string): string {
    let name = hasRival ? javaIdentifier(`${wanted}Of${toPascalCase(id)}`) : wanted;
    while (taken.has(name)) name += "_";
    return name;
  }
  runs.set(model, { base: chain[0], java: chain.at(-1)!, host, sharedName });
  return runs.get(model)!;
}

function hostOf(generator: GeneratorInfo): Entity {
  const records = generator.entities
    .filter((entity) => entity.kind === "record" && inShape(entity, generator));
  return records.find(({ namespace }) => namespace) ?? records[0];
}

function inShape(entity: Entity, { model, options }: GeneratorInfo): Entity | undefined {
  return options.shape === "entities" ? rowModel(model).of(entity) : entity;
}

/** The generators that one builds on, down to `java`. Its `from` may name any of them. */
function chainOf(user: GeneratorInfo, generators: readonly GeneratorInfo[]): GeneratorInfo[] {
  if (user.name === "java") return [];
  const { shape = "messages", format, from } = user.options as Record<string, string | undefined>;
  const wanted = user.name === "connect"
    ? { name: "serde", options: { shape } }
    : format === "flatbuffers"
    ? { name: "flatbuffers", options: { shape, converters: true } }
    : { name: "java", options: { shape } };
  const through = from === undefined
    ? []
    : generators.filter((other) =>
      other.name === wanted.name && other.options.shape === shape &&
      chainOf(other, generators).some(({ id }) => id === from)
    );
  const base = findGenerator({ id: user.id, generators }, {
    ...wanted,
    from: through.length === 1 ? through[0].id : through.length > 1 ? undefined : from,
  });
  return [base, ...chainOf(base, generators)];
}
