// With `store: true`, a store for each root. The code that they share is in runtime/.

import {
  code,
  type Entity,
  type EntityContext,
  type Model,
  primary,
  type RecordEntity,
  storePlan,
  type TemplateFile,
  type TsImports,
  tsRowIds,
} from "@sofa/cli/template";
import { Codecs } from "../codecs.ts";
import { Module } from "../module.ts";
import { propertyName, RUNTIME_FILE } from "../naming.ts";
import type { TypeScriptOptions } from "../options.ts";
import { inputOf } from "../spelling.ts";
import { inBackticks, list, quote } from "../text.ts";
import { RUNTIME } from "./runtime.generated.ts";

const SHARED = [
  "plan",
  "cells",
  "json_columns",
  "split",
  "join",
  "sessions",
  "store",
] as const;
const PUBLIC = ["MessageStore", "StoreConnection", "StorePlan"];

/** The module of a root's store. */
export function storeFile(context: EntityContext<RecordEntity, TypeScriptOptions>): TemplateFile {
  const { entity, model } = context;
  const store = storeOf(entity, model);
  const options = { ...context.options, zod: false };
  const module = new Module({ ...context, entity: store, name: store.name, options });
  const { self, imports } = module;
  const [type, input] = [imports.value(entity), module.companion(entity, "Input")];
  const keyMethods = primary(entity).length > 0 && byKey(module, entity);
  const plan = imports.claim("PLAN");
  const { layout, sql } = storePlan(entity);
  const dialects = sql.map(({ dialect, find, write }) => {
    const steps = write.map(({ given, sql }) =>
      code`
        {
          ${given !== undefined && `given: ${JSON.stringify(given)},`}
          sql: ${statement(sql)},
        },
      `
    );
    return code`
      ${dialect}: {
        ${find !== undefined && `find: ${statement(find)},`}
        write: [
          ${steps}
        ],
      },
    `;
  });

  const content = module.file(
    code`
      /** Keeps whole messages of {@link ${type}} in their tables, in PostgreSQL or SQLite. */
      ${module.export}class ${self} extends avro.MessageStore<${type}, ${input}> {
        /** Uses the connection, and its transaction if it has one. Never closes it. */
        constructor(connection: avro.StoreConnection) {
          super(connection, ${type}, ${plan});
        }
        ${keyMethods && ["", keyMethods]}
      }
    `,
    code`
      const ${plan}: avro.StorePlan = {
        layout: ${layout},
        ${dialects}
      };
    `,
  );
  return { path: store.filename, content };
}

/** `find` and `delete`. They take the primary value, or an object with the primary fields. */
function byKey(module: Module, root: RecordEntity): string {
  const { imports, options } = module;
  const fields = primary(root);
  const names = fields.map((field) => propertyName(field, root, options));
  const types = fields.map(({ type }) => inputOf(module, type));
  const keyType = fields.length === 1
    ? types[0]
    : list("{", names.map((name, at) => `readonly ${name}: ${types[at]}`), "}");
  const writes = fields.map(({ type }, at) =>
    new Codecs(module).write(
      type,
      fields.length === 1 ? "key" : `key.${names[at]}`,
      quote(names[at]),
    )
  );
  const writeKey = code`
    (out) => {
      ${fields.length > 1 && "out.record(key);"}
      ${writes}
    }
  `;
  const promise = imports.global("Promise");
  return code`
    /** The message with this ${names.join(" and ")}, as one writer left it. */
    find(key: ${keyType}): ${promise}<${imports.type(root)} | undefined> {
      return this.findByKey(${writeKey});
    }

    /** Deletes that message, and all that it owns. Tells whether there was one. */
    delete(key: ${keyType}): ${promise}<boolean> {
      return this.deleteByKey(${writeKey});
    }
  `;
}

/** SQL on its own lines, unless one of them ends inside a name, which an indent would change. */
function statement(sql: string): string {
  const isSafe = sql.split("\n").every((line) => line.split('"').length % 2 === 1);
  if (!isSafe) return quote(sql);
  return `\`${sql.split("\n").map((line) => `\n  ${inBackticks(line)}`).join("")}\``;
}

/** What mod.ts exports for the stores. */
export function storeExports(
  entities: readonly Entity[],
  names: ReadonlyMap<Entity, string>,
  { folder, model }: { readonly folder: string; readonly model: Model },
  scope: TsImports,
): string[] {
  const lines = entities.filter(isRoot).map((root) => {
    const store = storeOf(root, model);
    const name = scope.claim(`${names.get(root)}Store`);
    const exported = name === store.name ? name : `${store.name} as ${name}`;
    return `export { ${exported} } from ${quote(scope.specifier(store))};`;
  });
  const name = scope.claim("StoreConnection");
  const type = name === "StoreConnection" ? name : `StoreConnection as ${name}`;
  const runtime = scope.specifier({ folder, filename: RUNTIME_FILE });
  return [...lines, `export type { ${type} } from ${quote(runtime)};`];
}

/** The code that the stores share, to follow that of the classes in one module. */
export function storeRuntime(): string {
  const shared = SHARED.map((name) => RUNTIME[`${name}.ts`].replace(/^import [^;]+;\n+/gm, ""));
  return [tsRowIds(), ...shared].join("\n")
    .replace(/^export (\w+ (\w+))/gm, (whole, own, name) => PUBLIC.includes(name) ? whole : own);
}

const stores = new WeakMap<Model, ReadonlyMap<Entity, Entity>>();

/** A root under the name and the file of its store. Those give way to a type's, in any case. */
function storeOf(root: Entity, model: Model): Entity {
  if (!stores.has(model)) {
    const pathOf = ({ folder }: Entity, filename: string) => `${folder}/${filename}`.toLowerCase();
    const taken = new Set(model.entities.map((each) => pathOf(each, each.filename)));
    const all = model.entities.filter(isRoot).map((each): [Entity, Entity] => {
      let name = `${each.name}Store`;
      while (taken.has(pathOf(each, `${name}.ts`))) name += "_";
      taken.add(pathOf(each, `${name}.ts`));
      return [each, { ...each, name, filename: `${name}.ts` }];
    });
    stores.set(model, new Map(all));
  }
  return stores.get(model)!.get(root)!;
}

function isRoot(entity: Entity): boolean {
  return entity.kind === "record" && entity.isRoot;
}
