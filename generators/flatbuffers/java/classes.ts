// The names of the Java classes, and where their files go.

import {
  type Entity,
  findGenerator,
  JavaImports,
  SofaError,
  type TemplateFile,
} from "@sofa/cli/template";
import { qualified } from "../files.ts";
import { type Context, modelInShape } from "../shape.ts";
import { wrap } from "./wrap.ts";

/** The Java file of one entity's converter. */
export class ConverterFile<E extends Entity> {
  /** The converter's simple name. */
  readonly name: string;
  /** The entity under the `java` generator's naming. */
  readonly source: E;
  readonly imports: JavaImports;
  readonly #context: Context<E>;

  constructor(context: Context<E>) {
    const { entity, namespace, options: { shape, from } } = context;
    const java = findGenerator(context, { name: "java", options: { shape }, from });
    this.name = `${entity.name}Converter`;
    this.source = modelInShape(java.model, context.options).get(entity.schema.fullname) as E;
    this.imports = new JavaImports({ ...context, name: this.name });
    this.#context = context;
    if (namespace && !this.source.namespace) {
      throw new SofaError(
        `${namespace}.${this.name} cannot use the class ${this.source.name}, which has no package`,
        { hint: `Set "namespace" in the "templates" of "${java.id}".` },
      );
    }
  }

  /** The converter of another record or enum. */
  converterOf({ schema }: Entity): string {
    const { namespace, name } = this.#context.model.get(schema.fullname)!;
    return this.imports.use(qualified(namespace, `${name}Converter`));
  }

  /** One of the two classes that all converters share. */
  shared(name: "FlatReader" | "FlatWriter"): string {
    return this.imports.use(qualified(hostOf(this.#context.entities).namespace, name));
  }

  /** The file, with its package and imports. */
  file(body: string): TemplateFile {
    return { path: `${this.name}.java`, content: this.imports.file(wrap(body)) };
  }
}

const hosts = new WeakMap<readonly Entity[], Entity>();

/** The record beside which the shared classes go: the first in a package, as all can import that. */
export function hostOf(entities: readonly Entity[]): Entity {
  if (!hosts.has(entities)) {
    const records = entities.filter(({ kind }) => kind === "record");
    hosts.set(entities, records.find(({ namespace }) => namespace) ?? records[0]);
  }
  return hosts.get(entities)!;
}

const LIBRARY = new Map(
  `com.google.flatbuffers.FlatBufferBuilder java.io.ByteArrayOutputStream
  java.lang.ArithmeticException java.lang.Double java.lang.Float java.lang.IllegalArgumentException
  java.lang.Integer java.lang.Long java.lang.Math java.lang.StackOverflowError
  java.lang.String java.math.BigDecimal
  java.math.BigInteger java.nio.BufferUnderflowException java.nio.ByteBuffer
  java.nio.ByteOrder java.nio.charset.CharacterCodingException java.nio.charset.StandardCharsets
  java.time.DateTimeException java.time.Instant java.time.LocalDateTime java.time.ZoneOffset
  java.util.ArrayList java.util.Arrays java.util.LinkedHashMap java.util.List java.util.Map
  java.util.UUID java.util.function.Consumer java.util.function.Function
  java.util.function.ToIntFunction`.split(/\s+/).map((full) => [full.replace(/.*\./, ""), full]),
);

/** The file of a shared class. A table may be called `List` too, so each name is looked up. */
export function sharedFile(context: Context<Entity>, name: string, body: string): TemplateFile {
  const imports = new JavaImports({ ...context, name });
  const source = body.replace(
    /\b[A-Z]\w+/g,
    (word) => LIBRARY.has(word) ? imports.use(LIBRARY.get(word)!) : word,
  );
  return { path: `${name}.java`, content: imports.file(wrap(source)) };
}
