// The names of the Java classes, and where their files go.

import {
  type Entity,
  findGenerator,
  JavaImports,
  javaRuntimeFile,
  SofaError,
  type TemplateFile,
} from "@sofa/cli/template";
import { qualified } from "../fbs/files.ts";
import { RUNTIME } from "../runtime.generated.ts";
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

/** The files of the classes that all converters share. */
export function sharedFiles(context: Context<Entity>): TemplateFile[] {
  return Object.entries(RUNTIME)
    .map(([path, source]) => ({ path, content: javaRuntimeFile(source, context), from: null }));
}
