import { type Entity, javaIdentifier, type Model, SofaError } from "@sofa/cli/template";
import { packagesOf } from "../classes/packages.ts";

/** Avro's Java library escapes these as names of classes, besides Java's keywords. */
const ESCAPED_CLASSES = new Set(["record", "var", "yield"]);
/** These it does not escape, although no class can have them. */
const IMPOSSIBLE_CLASSES = new Set(["permits", "sealed"]);

const REASON = "With avro: true, Avro finds a class by its schema's full name.";

/** A name, or one part of a package name, with a `$` if Java reserves it. */
export function avroIdentifier(text: string, place: "name" | "namespace"): string {
  const valid = javaIdentifier(text);
  const isReserved = valid === `${text}_` || (place === "name" && ESCAPED_CLASSES.has(text));
  return isReserved ? `${text}$` : valid;
}

/** The package in which Avro looks for the class of a schema. */
export function avroPackage(namespace: string): string {
  return namespace.split(".").filter(Boolean).map((part) => escape(part, "namespace")).join(".");
}

/** Whether a type has a namespace that Avro 1.12 refuses, which a config with `lenient` can read. */
export function hasOldNamespace({ schema: { namespace } }: Entity): boolean {
  return !!namespace &&
    !namespace.split(".").every((part) => /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(part));
}

const adapting = new WeakMap<Model, boolean>();

/** Whether Avro needs help to find some of the classes. */
export function adaptsPackages(model: Model): boolean {
  if (!adapting.has(model)) adapting.set(model, model.entities.some(hasOldNamespace));
  return adapting.get(model)!;
}

/** The name of the class that Avro looks for. It escapes none outside a package. */
export function avroClass(name: string, namespace: string): string {
  return namespace ? escape(name, "name") : name;
}

/** Refuses a class that Avro would not find, or that Java cannot have under Avro's name. */
export function checkAvroName(entity: Entity, model: Model): void {
  const { schema } = entity;
  const [namespace, name] = [
    avroPackage(schema.namespace),
    avroClass(schema.name, schema.namespace),
  ];
  const wanted = namespace ? `${namespace}.${name}` : name;
  const impossible = (cause: string, remedy: string) =>
    new SofaError(`Avro needs the class ${wanted}, but ${cause}`, {
      hint: `${REASON} ${remedy}, or turn avro off.`,
    });

  if (IMPOSSIBLE_CLASSES.has(name) || avroIdentifier(name, "name") !== name) {
    throw impossible("Java reserves that name", "Rename the type and keep its name as an alias");
  }
  if (entity.namespace !== namespace || entity.name !== name) {
    const given = [entity.namespace, entity.name].filter(Boolean).join(".");
    throw new SofaError(`The naming gives the class ${given}, but Avro looks for ${wanted}`, {
      hint: `${REASON} Remove "namespace" and "name" from "templates", or turn avro off.`,
    });
  }
  if (namespace && packagesOf(model).has(wanted)) {
    throw impossible("a package has that name too", "Rename the type or the namespace");
  }
  const bare = namespace && entity.kind === "record" &&
    entity.dependencies.find((dependency) => !dependency.namespace);
  if (bare) {
    throw impossible(
      `a class in a package cannot refer to ${bare.name}, which is in none`,
      `Give ${bare.schema.name} a namespace`,
    );
  }
}

function escape(text: string, place: "name" | "namespace"): string {
  return text === "Builder" ? "Builder$" : avroIdentifier(text, place);
}
