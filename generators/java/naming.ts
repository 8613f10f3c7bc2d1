import { javaIdentifier, type Model, type Naming, type NamingContext } from "@sofa/cli/template";
import { avroClass, avroIdentifier, avroPackage } from "./avro/names.ts";
import type { JavaOptions } from "./options.ts";
import { packagesOf } from "./classes/packages.ts";

/** Fine for a variable or a package, but not for a class. One named `java` would hide the JDK. */
const NO_CLASS_NAMES = new Set(["java", "permits", "record", "sealed", "var", "yield"]);

/** Makes a class name, or one part of a package name, valid. */
export function identifier(
  text: string,
  place: "name" | "namespace",
  { avro }: JavaOptions,
): string {
  if (avro) return avroIdentifier(text, place);
  return place === "name" && NO_CLASS_NAMES.has(text) ? `${text}_` : javaIdentifier(text);
}

/** Avro's names, except where Java cannot have them. */
export function naming({ id, model, options }: NamingContext<JavaOptions>): Naming {
  const fallback = needsPackage(model) ? "unnamed" : "";
  const packages = packagesOf(model);
  const renamed = renameClashes(model, options);
  return {
    namespace: ({ schema }) => {
      const namespace = options.avro ? avroPackage(schema.namespace) : schema.namespace;
      if (options.shape === "entities") return `${namespace}.entities`;
      return options.avro ? namespace : namespace || fallback;
    },
    name: ({ schema, namespace }) => {
      if (options.avro) return avroClass(schema.name, namespace);
      // Avro allows the record shop.order beside the namespace shop.order, and Java does not.
      const isPackage = schema.namespace && packages.has(schema.fullname) &&
        namespace.endsWith(schema.namespace);
      return renamed.get(schema.fullname) ?? (isPackage ? `${schema.name}_` : schema.name);
    },
    folder: `generated/${id}/{{namespace | replace('.', '/')}}`,
    filename: "{{name}}.java",
  };
}

/**
 * New names, by Avro full name, for classes that would share a file on macOS or Windows, such as
 * `Builder` and `builder`. The first by name stays, and each other takes `_` until it is free.
 */
function renameClashes(model: Model, options: JavaOptions): ReadonlyMap<string, string> {
  const packages = packagesOf(model);
  const fileOf = (namespace: string, name: string) => `${namespace}.${name}`.toLowerCase();
  const taken = new Set<string>();
  const clashes = [];
  for (const { schema: { namespace, name, fullname } } of model.entities) {
    const isPackage = namespace && packages.has(fullname);
    const wanted = identifier(isPackage ? `${name}_` : name, "name", options);
    const file = fileOf(namespace, wanted);
    if (taken.has(file)) clashes.push({ namespace, fullname, wanted });
    taken.add(file);
  }
  return new Map(clashes.map(({ namespace, fullname, wanted }) => {
    while (taken.has(fileOf(namespace, wanted))) wanted += "_";
    taken.add(fileOf(namespace, wanted));
    return [fullname, wanted];
  }));
}

/** A class in a package cannot refer to one that is in none. */
function needsPackage({ entities }: Model): boolean {
  return entities.some((entity) =>
    entity.kind === "record" && entity.namespace &&
    entity.dependencies.some(({ namespace }) => !namespace)
  );
}
