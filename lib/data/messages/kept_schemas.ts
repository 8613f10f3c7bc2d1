// The schemas that a load with no config keeps in the database. That table is a stored format.

import { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { nameRank } from "../../evolution/match_types.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { buildModel } from "../../model/build_model.ts";
import { analyse } from "../../model/roles.ts";
import type { RecordEntity } from "../../model/types.ts";
import { giveProps } from "../../schema/given_props.ts";
import { parseJson } from "../../schema/parse_json.ts";
import { resolve } from "../../schema/resolve.ts";
import type { Props, RecordSchema } from "../../schema/types.ts";
import type { Connection } from "../drivers/connection.ts";

/** The name of that table. */
export const KEPT_TABLE = "sofa__schemas";
const FORMAT = 1;

/** What was decided about a record's tables, beyond its schema. */
export interface Settings {
  /** The fields that the user chose as the key. If it is absent, the schema says or suggests them. */
  readonly key?: readonly string[];
  /** The tables that could not have their usual names, by the full names of their records. */
  readonly tables?: Readonly<Record<string, string>>;
  /** Whether `sofa migrate` has made or adopted the tables. */
  readonly isManaged?: boolean;
  /** The last migration that has moved or converted their values since. */
  readonly outdatedBy?: string;
}

/** The schema of a root, and the root in a model of its own. */
export interface Kept {
  /** The schema as JSON. */
  readonly text: string;
  readonly settings: Settings;
  readonly entity: RecordEntity;
}

/** The rank of two names that only share their last part, as `crm.User` and `web.User` do. */
const NAMESAKES = 3;

/** Whether two records are versions of each other. */
export function isSameRecord(a: RecordSchema, b: RecordSchema): boolean {
  return [nameRank(a, b.fullname), nameRank(b, a.fullname)]
    .some((rank) => rank !== undefined && rank !== NAMESAKES);
}

/** The schema of a kept root. */
export const schemaOf = ({ entity }: Kept): RecordSchema => definitionOf(entity) as RecordSchema;

/** Makes the model of a record's schema. Throws `SofaError` if the settings do not fit it. */
export function keptOf(text: string, settings: Settings, source: string): Kept {
  const report = new Report();
  const node = parseJson({ path: source, text });
  const { schemas: [schema], named } = resolve([{ node }], report, { lenient: "writer" });
  report.check();
  const { fullname, fields } = schema as RecordSchema;
  const names = fields.map(({ name }) => name);
  const props: [string, Props][] = Object.entries(settings.tables ?? {})
    .map(([record, table]) => [record, { table }]);
  if (settings.key) {
    const { key } = settings;
    for (const name of key.filter((name) => !names.includes(name))) {
      fail(`The key names the field ${quote(name)}, which ${fullname} does not have`, {
        hint: suggest(name, names),
      });
    }
    for (const name of names) props.push([`${fullname}.${name}`, { primary: key.includes(name) }]);
  }
  giveProps(Object.fromEntries(props), named, report);
  report.check();
  const model = buildModel(analyse([...named.values()], [fullname]));
  return { text, settings, entity: model.get(fullname) as RecordEntity };
}

/** The schemas that a database keeps, in the order of their names. Throws `SofaError`. */
export async function readKept(connection: Connection): Promise<Kept[]> {
  const present = await connection.inspector.tables();
  if (!present.some(({ name }) => name === KEPT_TABLE)) return [];
  // A later format may have other columns.
  const rows = await connection.query<Record<string, string>>(
    `SELECT * FROM ${KEPT_TABLE} ORDER BY 1`,
  );
  return rows.map(({ record, format, definition, settings }) => {
    const subject = `The schema of ${record} in ${connection.name}`;
    if (Number(format) > FORMAT) {
      fail(`${subject} has format ${format}, which a newer SOFA wrote`, {
        hint: `Update SOFA. This version reads format ${FORMAT}.`,
      });
    }
    try {
      return keptOf(definition, JSON.parse(settings), KEPT_TABLE);
    } catch {
      return fail(`${subject} is damaged`, {
        hint: `Delete its row from ${KEPT_TABLE}, and give the schema with --schema or a config.`,
      });
    }
  });
}

/** Refuses a schema that a migration has left behind, even if the tables still seem to fit it. */
export function refuseOutdated({ name }: Connection, { entity, settings }: Kept): void {
  if (!settings.outdatedBy) return;
  fail(
    `The schema of ${entity.schema.fullname} that ${name} keeps is older than the migration ` +
      settings.outdatedBy,
    { hint: "Name the config of that migration with --config." },
  );
}

/** Keeps a schema, in the place of an earlier one. */
export async function saveKept(connection: Connection, kept: Kept, earlier?: Kept): Promise<void> {
  const { parameter } = connection;
  await connection.execute(
    `CREATE TABLE IF NOT EXISTS ${KEPT_TABLE} (record text PRIMARY KEY, format integer NOT NULL, ` +
      "definition text NOT NULL, settings text NOT NULL)",
  );
  const remove = `DELETE FROM ${KEPT_TABLE} WHERE record = ${parameter(0)}`;
  await connection.query(remove, [(earlier ?? kept).entity.schema.fullname]);
  await connection.query(
    `INSERT INTO ${KEPT_TABLE} (format, record, definition, settings) ` +
      `VALUES (${FORMAT}, ${[0, 1, 2].map(parameter)})`,
    [kept.entity.schema.fullname, kept.text, JSON.stringify(kept.settings)],
  );
}
