// Which root the records of each file belong to, and through which schemas they get there.

import { fail } from "../../diagnostics/sofa_error.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Model, RecordEntity } from "../../model/types.ts";
import { schemaText } from "../../schema/schema_text.ts";
import type { NamedSchema, RecordSchema, Schema } from "../../schema/types.ts";
import { describe } from "../../evolution/resolution.ts";
import { rootTables } from "../../tables/rows/root_tables.ts";
import { isGuessed, primary } from "../../tables/view/primary.ts";
import type { Table } from "../../tables/view/types.ts";
import type { Connection } from "../drivers/connection.ts";
import { DataFile } from "../files/data_file.ts";
import { chooseSchema, type GivenSchemas } from "../files/given_schemas.ts";
import { checkFit, MIGRATE } from "../messages/fit.ts";
import { isSameRecord, type Kept, schemaOf } from "../messages/kept_schemas.ts";
import { chooseKept, chooseRoot } from "../messages/choose_root.ts";
import { type Input, schemaTextOf } from "./inputs.ts";
import { type Passage, passage } from "./losses.ts";
import type { OwnTables, Version } from "./own_tables.ts";

/** A root that a load writes to. */
export interface Target {
  readonly entity: RecordEntity;
  readonly created: readonly Table[];
  /** Whether its key was only guessed, so that no record may replace a different one. */
  readonly isGuessed: boolean;
}

/** The way of one file's records. */
export interface Route {
  readonly input: Input;
  readonly target: Target;
  /** The first starts at the schema that the file is written in, and the last ends at the root's. */
  readonly passages: readonly Passage[];
  /** Set if its records may not replace different ones: what to do about that. */
  readonly onConflict?: string;
  /** Whether these are the messages that the tables had before they were made anew. */
  readonly isSpool?: boolean;
}

/** What the user says about the files. */
export interface Choices {
  readonly record?: string;
  readonly allowLoss: readonly string[];
}

/** The way on for a load that met a config which is not about tables. */
export const NO_CONFIG = "If the config makes no tables, add --no-config, and the load makes them.";

/** The routes to the tables of a model, which must fit them. Throws `SofaError`. */
export async function routesByModel(
  inputs: readonly Input[],
  model: Model,
  connection: Connection,
  { record, allowLoss }: Choices,
): Promise<Route[]> {
  const targets = new Map<RecordEntity, Target>();
  const advice = 'To keep that data, change the schemas, generate, and run "sofa migrate".';
  const routes = inputs.map((input): Route => {
    const entity = chooseRoot(model, input.name, input.header?.schema, record);
    if (!targets.has(entity)) targets.set(entity, { entity, created: [], isGuessed: false });
    const reader = definitionOf(entity);
    const passages = [
      passage(input.name, [input.header?.schema ?? reader, reader], allowLoss, advice),
    ];
    return { input, target: targets.get(entity)!, passages };
  });
  for (const entity of targets.keys()) {
    await checkFit(connection, entity, `${MIGRATE}\n${NO_CONFIG}`);
  }
  return routes;
}

/** The files of one root, and the versions of its schema that they bring. */
interface Group {
  readonly old?: Kept;
  readonly versions: Map<Schema, Version>;
}

/** The routes to tables that the load provides. `given` is what `--schema` names. */
export async function routesByFiles(
  inputs: readonly Input[],
  given: GivenSchemas | undefined,
  tables: OwnTables,
  { record, allowLoss }: Choices,
): Promise<Route[]> {
  const groups: Group[] = tables.all.map((old) => ({ old, versions: new Map() }));
  const schemasOf = ({ old, versions }: Group) =>
    [...old ? [schemaOf(old)] : [], ...versions.keys()] as RecordSchema[];
  const named = record !== undefined && !given &&
    groups.find(({ old }) =>
      [old!.entity.schema.fullname, old!.entity.schema.name].includes(record)
    );

  function groupOf({ name, header }: Input): [Group, RecordSchema] | undefined {
    const source = given ?? header;
    if (!source) return undefined;
    const schema = given || (record !== undefined && !named)
      ? chooseSchema(source, name, header?.schema, record)
      : header!.schema;
    if (schema.kind !== "record") {
      fail(`${name} holds values of ${describe(schema)}, and only records have tables`, {
        hint: '"sofa cat" prints them.',
      });
    }
    const group = named ||
      groups.find((it) => schemasOf(it).some(({ fullname }) => fullname === schema.fullname)) ||
      groups.find((it) => schemasOf(it).some((other) => isSameRecord(other, schema))) ||
      groups[groups.push({ versions: new Map() }) - 1];
    if (!group.versions.has(schema)) {
      const text = schema === header?.schema ? schemaTextOf(header) : schemaText(schema);
      group.versions.set(schema, { schema, text, file: name });
    }
    return [group, schema];
  }

  // Plain JSON with no schema goes where the other files go, or else to a record that is kept.
  const found = inputs.map(groupOf);
  const used = new Set(found.flatMap((each) => each?.[0] ?? []));
  const placed = found.map((each, index): [Group, RecordSchema?] => {
    if (each) return each;
    const among = used.size > 0 && !named ? [...used] : groups;
    const roots = among.map((group): NamedSchema => schemasOf(group).at(-1)!);
    const chosen = chooseKept(roots, record, inputs[index].name);
    return [among[roots.indexOf(chosen)]];
  });

  const routes: Route[] = [];
  const targets = new Map<Group, Target>();
  const advice =
    "To make the tables anew for the file's schema, with all their messages, add --rebuild.";
  for (const group of new Set(placed.map(([group]) => group))) {
    const { old } = group;
    const { kept: { entity }, created, spool } = await tables.provide(
      [...group.versions.values()],
      old,
    );
    const target = { entity, created, isGuessed: isGuessed(entity) };
    targets.set(group, target);
    if (!spool) continue;
    const name = `the table "${rootTables(old!.entity).root.name}"`;
    const keep = "To keep that data, leave out --rebuild.";
    routes.push({
      input: { name, open: () => DataFile.open(spool) },
      target,
      passages: [passage(name, [schemaOf(old!), definitionOf(entity)], allowLoss, keep)],
      onConflict: "These messages are stored already, and the new key does not tell them apart.",
      isSpool: true,
    });
  }
  return routes.concat(placed.map(([group, schema], index): Route => {
    const [input, target] = [inputs[index], targets.get(group)!];
    const reader = definitionOf(target.entity);
    const [writer, middle] = [input.header?.schema ?? schema ?? reader, schema ?? reader];
    const own = "To keep that data, leave out --schema.";
    return {
      input,
      target,
      passages: [
        ...writer === middle ? [] : [passage(input.name, [writer, middle], allowLoss, own)],
        passage(input.name, [middle, reader], allowLoss, advice),
      ],
      onConflict: target.isGuessed ? settleKey(target.entity) : undefined,
    };
  }));
}

function settleKey(entity: RecordEntity): string {
  const [{ name }] = primary(entity);
  return `The key ${name} was only guessed from its name, so nothing was stored. Add one of these:\n` +
    `  --key ${name}  if a later record should replace an earlier one\n` +
    `  --key <field>,<field>  if other fields tell the records apart\n` +
    "  --no-key  to keep every record";
}
