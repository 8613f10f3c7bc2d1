import {
  code,
  type Entity,
  type Template,
  toPascalCase,
  tsBinaryCodec,
  TsImports,
  tsPlainJson,
} from "@sofa/cli/template";
import { HEADER, zodExport } from "./module.ts";
import { companionName, companions, INDEX_FILE, isValue, RUNTIME_FILE } from "./naming.ts";
import { hasJson, type TypeScriptOptions } from "./options.ts";
import { tableOf } from "./rows.ts";
import { RUNTIME } from "./runtime.generated.ts";
import { storeExports, storeRuntime } from "./store/mod.ts";
import { list, paragraphs, quote } from "./text.ts";

/** `mod.ts`, which exports every type, and beside classes the code that they share. */
const schema: Template<"schema", TypeScriptOptions> = (context) => {
  const { folder, model, options } = context;
  const entities = context.entities.filter((entity) =>
    options.shape === "messages" || entity.kind !== "record" || tableOf(entity, model)
  );
  const hasClasses = options.style === "classes";
  const isAvsc = options.values === "avsc";
  const { importExtension } = options;
  const scope = new TsImports(
    { folder, importExtension },
    hasClasses ? ["AvroError", "classes"] : isAvsc ? ["avscOptions"] : [],
  );
  const names = exportedNames(entities, scope);
  const from = (entity: Entity) => `from ${quote(scope.specifier(entity))};`;
  const type = (entity: Entity) => renamed(entity.name, names.get(entity)!);

  const ordered = dependenciesFirst(entities);
  // Of our own names, these are claimed first, so that none of the others ever changes one.
  const zodNames = ordered.map((entity) =>
    options.zod && renamed(zodExport(entity), scope.claim(`${names.get(entity)}Schema`))
  );
  const exports = ordered.map((entity, index) => {
    const others = companions(entity, options).map((kind) => {
      const own = companionName(entity, kind, model);
      const name = scope.claim(names.get(entity) === entity.name ? own : names.get(entity) + kind);
      return (isValue(kind) ? "" : "type ") + renamed(own, name);
    });
    if (zodNames[index]) others.unshift(zodNames[index]);
    if (!hasClasses && others.length === 0) {
      return `export type { ${type(entity)} } ${from(entity)}`;
    }
    const own = hasClasses ? type(entity) : `type ${type(entity)}`;
    return `export ${list("{", [own, ...others], "}")} ${from(entity)}`;
  });
  const shared = isAvsc ? avscRuntime(options) : hasJson(options) && runtimeText(options);
  const runtime = shared ? [{ path: RUNTIME_FILE, content: shared }] : [];
  const fromRuntime = `from ${quote(scope.specifier({ folder, filename: RUNTIME_FILE }))};`;
  if (isAvsc) exports.unshift(`export { avscOptions } ${fromRuntime}`);
  if (!hasClasses) {
    const content = paragraphs(HEADER, exports.join("\n") || "export {};");
    return [{ path: INDEX_FILE, content }, ...runtime];
  }

  const records = ordered.filter(({ kind }) => kind === "record");
  const classes = records.map((entity) => names.get(entity)!).sort();
  const index = paragraphs(
    HEADER,
    records.map((entity) => `import { ${type(entity)} } ${from(entity)}`).join("\n"),
    code`
      export { AvroError } ${fromRuntime}
      ${exports}
      ${options.store === true && storeExports(ordered, names, context, scope)}

      /** The class of every record, as a multi binding takes them. */
      export const classes = ${list("[", classes, "]")} as const;
    `,
  );
  return [{ path: INDEX_FILE, content: index }, ...runtime];
};
export default schema;

function avscRuntime({ avscLong, strict }: TypeScriptOptions): string {
  const [imports, rest] = RUNTIME["avsc.ts"].split(/^import .* from "\.\/schemas\.ts";\n/m);
  const settings = `const SETTINGS: Settings = { long: "${avscLong}", strict: ${strict} };`;
  return paragraphs(
    HEADER,
    "// What the generated modules share: how their avsc types are made.",
    ...[imports, RUNTIME["schemas.ts"], rest.replace(/^const SETTINGS.*/m, settings)]
      .map((part) => part.trim()),
  );
}

function runtimeText({ store }: TypeScriptOptions): string {
  const parts = [
    tsBinaryCodec(),
    tsPlainJson.runtime(),
    RUNTIME["schemas.ts"],
    RUNTIME["objects.ts"],
    ...store ? [storeRuntime()] : [],
  ];
  return paragraphs(
    HEADER,
    "// What the generated modules share: Avro's binary encoding and plain JSON, with no dependency.",
    ...parts.map((part) => part.trim()),
  );
}

/** Each entity's own name; with its namespace in front, where several have that name. */
function exportedNames(entities: readonly Entity[], scope: TsImports): Map<Entity, string> {
  const counts = new Map<string, number>();
  for (const { name } of entities) counts.set(name, (counts.get(name) ?? 0) + 1);
  const names = new Map<Entity, string>();
  for (const entity of entities) {
    if (counts.get(entity.name) === 1) names.set(entity, scope.claim(entity.name));
  }
  for (const entity of entities) {
    if (names.has(entity)) continue;
    names.set(entity, scope.claim(toPascalCase(entity.schema.namespace) + entity.name));
  }
  return names;
}

/** In this order, an engine loads a long chain of modules without recursing along it. */
function dependenciesFirst(entities: readonly Entity[]): Entity[] {
  const waiting = new Set(entities);
  const ordered: Entity[] = [];
  const pending = entities.map((entity) => ({ entity, isReady: false })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { entity, isReady } = next;
    if (isReady) ordered.push(entity);
    if (isReady || !waiting.delete(entity)) continue;
    pending.push({ entity, isReady: true });
    if (entity.kind !== "record") continue;
    for (const each of entity.dependencies) pending.push({ entity: each, isReady: false });
  }
  return ordered;
}

function renamed(own: string, name: string): string {
  return own === name ? name : `${own} as ${name}`;
}
