import { code, type RecordEntity } from "@sofa/cli/template";
import type { Module } from "../module.ts";
import { key, list, literalKey, quote } from "../text.ts";
import { AvscDefaults } from "./defaults.ts";
import { avscValue } from "./values.ts";

/** What a record's module has for avsc: the type of what it writes, and its `Type`. */
export function avscRecord(module: Module<RecordEntity>): string[] {
  const { entity, warn } = module.context;
  const defaults = new AvscDefaults(module.options);
  const unusual: string[] = [];
  const members = entity.fields.map((field) => {
    const { name, type } = field;
    const place = `${entity.schema.fullname}.${name}`;
    if (name === "__proto__") {
      warn(`avsc loses the field ${place}`, 'Rename the field, or leave out "values: avsc".');
    }
    const initial = field.default === undefined ? undefined : defaults.of(field);
    if (initial && !initial.isUsual) unusual.push(`${literalKey(name)}: ${initial.text}`);
    if (initial && initial.text === undefined) {
      warn(
        `The default of ${place} is left out, since avsc cannot take it`,
        "Set the field before you write. In a union, avsc takes a default of the first branch only.",
      );
    }
    const isOptional = initial?.text !== undefined;
    const written = avscValue(module, type, "written") + (isOptional ? " | undefined" : "");
    return module.declaration(`readonly ${key(name)}${isOptional ? "?" : ""}:`, type, written);
  });
  const input = module.companion(entity, "Input");
  return [
    code`
      /** What can be written. Fields that have a default may be left out. */
      export type ${input} = {
        ${members.length > 0 ? members : "readonly [field: string]: never;"}
      };
    `,
    avscType(module, `${module.self}, ${input}`, unusual),
  ];
}

/** The avsc `Type` of a module's entity. */
export function avscType(module: Module, types = module.self, defaults: string[] = []): string {
  const { entity, warn } = module.context;
  const { fullname } = entity.schema;
  const members = entity.kind === "record"
    ? entity.fields.map(({ name }) => name)
    : entity.kind === "enum"
    ? entity.symbols
    : [];
  const foreign = [fullname, ...members].find((name) => /[^\w.]/.test(name));
  if (foreign !== undefined) {
    warn(
      `avsc cannot use ${fullname}, since it refuses the name ${quote(foreign)}`,
      'Use only ASCII in names, or leave out "values: avsc".',
    );
  }
  return code`
    export const ${module.companion(entity, "Type")}: ${
    module.runtime("AvscType")
  }<${types}> = avro.avscType(
      ${quote(fullname)},
      () => ${module.definition()},
      ${defaults.length > 0 && `${list("{", defaults, "}")},`}
    );
  `;
}
