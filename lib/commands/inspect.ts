import { printable } from "../diagnostics/format.ts";
import type { Entity, Model } from "../model/types.ts";
import type { Prepared } from "../runner/prepare.ts";
import type { Output } from "../runner/render/render_plans.ts";
import { renderOnly } from "../runner/run.ts";
import { withTables } from "../runner/table_warnings.ts";
import { embeddedWithKeys, hasGuessedKey, OTHER_KEY, OWN_TABLE } from "../tables/view/guesses.ts";
import { tables } from "../tables/view/tables.ts";
import type { Column, Table } from "../tables/view/types.ts";
import type { TemplateKind } from "../template/template.ts";
import { defaultConfig } from "./default_config.ts";
import { parseFlags, UsageError } from "./flags.ts";
import { say, showDiagnostics } from "./terminal.ts";

/** What `sofa inspect --help` prints. */
export const HELP = `Shows each entity, its role and owners, and the template and files that each
generator gives it. Where a generator makes tables, it shows their keys and indexes
too. Nothing is written.

Usage:
  sofa inspect [config]    By default sofa.yaml

Flags:
  --json                   Print it as JSON`;

/** What one generator makes of an entity. */
interface Treatment {
  readonly id: string;
  /** The entity's generated full name. */
  readonly name: string;
  readonly template: TemplateKind | null;
  readonly files: readonly string[];
}

/** Where the messages of a record with a key or a table are kept. */
interface Storage {
  readonly table?: {
    readonly name: string;
    readonly key: readonly string[];
    /** What tells its messages apart: fields that are `marked` or `guessed`, or an `added` id. */
    readonly keyIs: "marked" | "guessed" | "added";
    readonly primary: readonly string[];
    readonly indexes: readonly { readonly columns: readonly string[]; readonly unique: boolean }[];
  };
  /** The tables that embed it, if it has a key and no table. */
  readonly embeddedIn?: readonly string[];
}

/** `sofa inspect [config]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, { json: "switch" });
  if (rest.length > 1) throw new UsageError("Name one config");
  // What templates log must not get into the JSON.
  if (flags.json) console.log = console.info = console.debug = console.error;
  let prepared: Prepared;
  const outputs = await renderOnly({
    config: rest[0] ?? defaultConfig("sofa inspect"),
    onPrepared: (given) => prepared = given,
    onWarning: (warning) => showDiagnostics([warning]),
  });
  const view = viewOf(prepared!.model, outputs);
  say(flags.json ? JSON.stringify(view, null, 2) : printable(textOf(view)));
  return 0;
}

function viewOf(model: Model, outputs: readonly Output[]) {
  const { entities } = model;
  const storage = storageOf(withTables(outputs) ? tables(model) : []);
  const chosen = outputs.map(({ plan }) => new Set(plan.entities));
  const paths = outputs.map(({ files, subjects }) =>
    Map.groupBy(files.map(({ path }) => path), (_, index) => subjects[index])
  );
  const treatments = ({ schema }: Entity) =>
    outputs.map(({ plan }, index): Treatment => {
      const entity = plan.model.get(schema.fullname)!;
      const shared = plan.runsSchema && chosen[index].has(entity) ? "schema" : null;
      const template = plan.kinds.get(entity) ?? shared;
      const files = paths[index].get(entity) ?? [];
      return { id: plan.generator.id, name: entity.fullname, template, files };
    });
  return {
    version: 1,
    entities: entities.map((entity) => ({
      name: entity.schema.fullname,
      kind: entity.kind,
      role: entity.role,
      owners: entity.kind === "record" ? entity.owners.map(({ schema }) => schema.fullname) : [],
      ...storage.get(entity),
      generators: treatments(entity),
    })),
    generators: outputs.map(({ plan: { generator: { id, origin } } }, index) => (
      { id, origin, schemaFiles: paths[index].get(undefined) ?? [] }
    )),
  };
}

function storageOf(view: readonly Table[]): Map<Entity, Storage> {
  const names = (all: readonly (Column | Table)[]) => all.map(({ name }) => name);
  const found = new Map<Entity, Storage>();
  for (const [record, hosts] of embeddedWithKeys(view)) {
    found.set(record, { embeddedIn: names(hosts) });
  }
  for (const table of view) {
    const { name, record, key, primary } = table;
    const isMarked = record.isRoot && primary.length > 0;
    const keyIs = hasGuessedKey(table) ? "guessed" : isMarked ? "marked" : "added";
    const indexes = table.indexes.map(({ columns, unique }) => ({
      columns: names(columns),
      unique,
    }));
    found.set(record, {
      table: { name, key: names(key), keyIs, primary: names(primary), indexes },
    });
  }
  return found;
}

function storageLines({ table, embeddedIn }: Storage): string[] {
  if (embeddedIn) return [`  has a key but no table: it is embedded in ${embeddedIn.join(", ")}`];
  if (!table) return [];
  const { name, key, keyIs, primary, indexes } = table;
  const how =
    { marked: "marked as primary", guessed: "guessed by its name", added: "added" }[keyIs];
  const isApart = keyIs !== "added" && key.join() !== primary.join();
  const rest = isApart ? `added; its messages go by (${primary.join(", ")}), ${how}` : how;
  return [
    `  table ${name}, key (${key.join(", ")}), ${rest}`,
    ...indexes.map(({ columns, unique }) =>
      `  ${unique ? "unique " : ""}index (${columns.join(", ")})`
    ),
  ];
}

function textOf({ entities, generators }: ReturnType<typeof viewOf>): string {
  const width = Math.max(...generators.map(({ id }) => id.length));
  const row = (id: string, template: string, files: readonly string[]) =>
    `  ${id.padEnd(width)}  ${template.padEnd("dependent".length)}  ${files.join(", ")}`.trimEnd();
  const lines = entities.flatMap(({ name, kind, role, owners, generators, ...storage }) => [
    `${name}: ${kind}${kind === "record" ? `, ${role}` : ""}` +
    (owners.length > 0 ? `, owned by ${owners.join(", ")}` : ""),
    ...storageLines(storage),
    ...generators.map(({ id, template, files }) => row(id, template ?? "skipped", files)),
  ]);
  const shared = generators.flatMap(({ id, schemaFiles }) =>
    schemaFiles.map((file) => row(id, "schema", [file]))
  );
  const hints = [
    ...entities.some(({ table }) => table?.keyIs === "guessed")
      ? [`A key was guessed. ${OTHER_KEY}`]
      : [],
    ...entities.some(({ embeddedIn }) => embeddedIn)
      ? [`A record has a key but no table. ${OWN_TABLE}`]
      : [],
  ];
  return [...lines, ...shared.length > 0 ? ["All entities:", ...shared] : [], ...hints].join("\n");
}
