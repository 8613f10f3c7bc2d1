// One state of a root's messages, for a dump.

import { diagnostic } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { losses } from "../../evolution/compatibility.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { RecordEntity } from "../../model/types.ts";
import { schemaText } from "../../schema/schema_text.ts";
import type { Schema } from "../../schema/types.ts";
import { rootTables } from "../../tables/rows/root_tables.ts";
import type { Connection } from "../drivers/connection.ts";
import { findDatabase, withConnection } from "../drivers/open.ts";
import type { Block } from "../files/block.ts";
import { resolvedBlocks } from "../files/convert.ts";
import { chooseSchema, type GivenSchemas } from "../files/given_schemas.ts";
import { chooseKept, chooseRoot } from "./choose_root.ts";
import { checkFit, MIGRATE, misfits, otherColumns } from "./fit.ts";
import { isSameRecord, keptOf, readKept, refuseOutdated, schemaOf } from "./kept_schemas.ts";
import { givenSchemas, type Guard, type TablesOptions } from "./options.ts";
import { storedBlocks } from "./read_messages.ts";

/** The messages of a root, in an open transaction. */
export interface Snapshot {
  /** The root's table, as messages name it. */
  readonly name: string;
  readonly schema: Schema;
  /** That schema as JSON. */
  readonly text: string;
  readonly blocks: AsyncIterable<Block>;
  close(): Promise<void>;
}

/** The root whose tables are read, and the schema that its messages are given in. */
interface Subject {
  readonly entity: RecordEntity;
  readonly schema?: Schema;
  readonly text?: string;
  /** What to do if the tables do not fit. */
  readonly advice: string;
}

/** Connects, and checks the tables. The caller closes it. Throws `SofaError`. */
export async function openSnapshot(
  record: string | undefined,
  options: TablesOptions,
  guard?: Guard,
): Promise<Snapshot> {
  const { model, onWarning } = options;
  const database = findDatabase(options.database);
  const given = await givenSchemas(options);
  const [opened, closing] = [Promise.withResolvers<Snapshot>(), Promise.withResolvers<void>()];

  async function read(connection: Connection): Promise<void> {
    const bulk = await connection.bulk();
    const subject: Subject = model
      ? { entity: chooseRoot(model, undefined, undefined, record), advice: MIGRATE }
      : await subjectOf(connection, record, given);
    const { entity, schema = definitionOf(entity), text = schemaText(schema), advice } = subject;
    await checkFit(connection, entity, advice);

    const { root, all } = rootTables(entity);
    await guard?.(connection, all);
    const others = await otherColumns(connection, all);
    if (others.length > 0) {
      const message = `The dump leaves out what the schema does not have: ${others.join(", ")}`;
      onWarning?.(diagnostic("warning", message));
    }
    const [name, stored] = [`the table ${quote(root.name)}`, definitionOf(entity)];
    for (const { field, reason } of losses(schema, stored)) {
      const hint = "Without --schema, every value stays as it is.";
      onWarning?.(diagnostic("warning", `${field}: ${reason}`, { hint }));
    }
    const own = storedBlocks(bulk, root, name);
    const blocks = schema === stored ? own : resolvedBlocks(own, schema, stored, name);
    const close = () => (closing.resolve(), ended);
    opened.resolve({ name, schema, text, blocks, close });
    await closing.promise;
    await bulk.finish();
  }

  // Once it is open, what fails is thrown by `blocks`, and its end changes nothing.
  const ended: Promise<void> = withConnection(
    database,
    "read",
    (connection) => connection.transaction(() => read(connection), "read"),
  ).catch(opened.reject);
  return await opened.promise;
}

async function subjectOf(
  connection: Connection,
  record?: string,
  given?: GivenSchemas,
): Promise<Subject> {
  const all = await readKept(connection);
  if (!given) {
    const schemas = all.map(schemaOf);
    const kept = all[schemas.indexOf(chooseKept(schemas, record) as never)];
    refuseOutdated(connection, kept);
    const { entity, text } = kept;
    const advice = "If they were changed on purpose, name their schema with --schema or --config.";
    return { entity, text, advice };
  }
  const schema = chooseSchema(given, connection.name, undefined, record);
  if (schema.kind !== "record") fail("Only records have tables", { hint: "Name a record." });
  const kept = all.find(({ entity }) => entity.schema.fullname === schema.fullname) ??
    all.find((each) => isSameRecord(schemaOf(each), schema));
  const advice =
    "If a config names their tables, columns or keys, take that in the place of --schema.";
  if (kept && !kept.settings.outdatedBy && (await misfits(connection, kept.entity)).length === 0) {
    return { entity: kept.entity, schema, advice };
  }
  return { ...keptOf(schemaText(schema), kept?.settings ?? {}, "--schema"), advice };
}
