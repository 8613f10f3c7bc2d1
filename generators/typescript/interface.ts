import { code, type RecordEntity } from "@sofa/cli/template";
import { avscRecord } from "./avsc/declarations.ts";
import { Defaults } from "./defaults.ts";
import { jsonType } from "./json.ts";
import type { Module } from "./module.ts";
import { docComment, key } from "./text.ts";
import { type Property, zodObject } from "./zod.ts";
import { zodJsonObject } from "./zod_json.ts";

/** A record as an interface, with the fields under their Avro names. */
export function messageModule(module: Module<RecordEntity>): string {
  const { fields } = module.context.entity;
  const defaults = module.options.zod ? new Defaults(module) : undefined;
  return interfaceModule(
    module,
    fields.map((field) => (
      { name: field.name, type: field.type, doc: field.doc, initial: defaults?.of(field) }
    )),
    () => {
      if (module.options.values === "avsc") return avscRecord(module);
      return module.options.zod ? [jsonType(module), zodJsonObject(module)] : [];
    },
  );
}

/** An interface with these properties, and then any more declarations. */
export function interfaceModule(
  module: Module,
  properties: readonly Property[],
  more: () => string[] = () => [],
): string {
  const members = properties.map(({ name, type, doc }) => [
    docComment(doc),
    module.declaration(`${key(name)}:`, type),
  ]);
  return module.file(
    code`
      ${docComment(module.context.entity.schema.doc)}
      ${module.export}interface ${module.self} {
        ${members.length > 0 ? members : "[field: string]: never;"}
      }
    `,
    module.options.zod && zodObject(module, properties),
    ...more(),
  );
}
