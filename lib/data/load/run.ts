import { setImmediate } from "node:timers/promises";
import { fail } from "../../diagnostics/sofa_error.ts";
import { valueReader } from "../../evolution/decoder.ts";
import { compareText } from "../../schema/names.ts";
import { dialectOf } from "../../tables/dialects/list.ts";
import { rootTables } from "../../tables/rows/root_tables.ts";
import { primary } from "../../tables/view/primary.ts";
import { tables as tablesOf } from "../../tables/view/tables.ts";
import type { Bulk } from "../drivers/bulk.ts";
import type { Connection } from "../drivers/connection.ts";
import { DatabaseError } from "../drivers/database_error.ts";
import { connect, findDatabase } from "../drivers/open.ts";
import { BlockInput } from "../files/block.ts";
import type { DataSource } from "../files/byte_source.ts";
import { resolvedBlocks } from "../files/convert.ts";
import { type Input, withInputs } from "./inputs.ts";
import { OwnTables } from "./own_tables.ts";
import { NO_CONFIG, type Route, routesByFiles, routesByModel, type Target } from "./routes.ts";
import { givenSchemas, type Guard } from "../messages/options.ts";
import { hasOnlyOwnKeys } from "../messages/fit.ts";
import { readKept } from "../messages/kept_schemas.ts";
import { MessageWriter } from "../messages/message_writer.ts";
import { MESSAGES } from "../messages/read_messages.ts";
import type { Loaded, LoadOptions } from "./options.ts";

/** What `load` does. Throws `SofaError`. */
export async function runLoad(
  sources: DataSource | readonly DataSource[],
  options: LoadOptions,
  guard?: Guard,
): Promise<Loaded[]> {
  const { model, record, key, rebuild, allowLoss = [] } = options;
  if (model && (key || rebuild)) throw new TypeError('A "model" settles the tables and their keys');
  const database = findDatabase(options.database);
  const given = await givenSchemas(options);
  const choices = { record, allowLoss };

  async function run(inputs: readonly Input[], connection: Connection): Promise<Loaded[]> {
    const bulk = await connection.bulk();
    await bulk.skipChecks(async () => {
      const keptTables = async () =>
        (await readKept(connection)).flatMap(({ entity }) => rootTables(entity).all);
      return await hasOnlyOwnKeys(connection, model ? tablesOf(model) : await keptTables());
    });
    const follow = async (routes: readonly Route[]) => {
      await guard?.(connection, routes.flatMap(({ target }) => rootTables(target.entity).all));
      return await store(routes, connection, bulk, options);
    };
    if (model) return await follow(await routesByModel(inputs, model, connection, choices));
    await bulk.takeTurn();
    const tables = new OwnTables(connection, bulk, await readKept(connection), options);
    return await routesByFiles(inputs, given, tables, choices).then(follow)
      .finally(() => tables.close());
  }

  return await withInputs([sources].flat(), async (inputs) => {
    const connection = await connect(database, model ? "write" : "create").catch((error) => {
      if (!(error instanceof DatabaseError) || error.failure !== "missing" || error.hint) {
        throw error;
      }
      fail(error.message, { hint: `"sofa migrate" makes it, with its tables.\n${NO_CONFIG}` });
    });
    return await connection.transaction(() => run(inputs, connection)).finally(connection.close);
  });
}

async function store(
  routes: readonly Route[],
  { dialect }: Connection,
  bulk: Bulk,
  { onProgress }: LoadOptions,
): Promise<Loaded[]> {
  const newWriter = ({ entity }: Target) =>
    new MessageWriter(bulk, rootTables(entity), dialectOf(dialect));
  const writers = new Map<Target, MessageWriter>();
  for (const { target } of routes) if (!writers.has(target)) writers.set(target, newWriter(target));
  // In one order, so that two loads never wait for each other.
  const roots = [...writers.keys()].map(({ entity }) => rootTables(entity).root)
    .filter(({ primary }) => primary.length > 0).sort((a, b) => compareText(a.name, b.name));
  for (const root of roots) await bulk.lock(root);

  const carried = new Map<Target, number>();
  for (const route of routes) {
    const writer = writers.get(route.target)!;
    try {
      await feed(route, writer, onProgress);
    } finally {
      // Also after a bad record, since the database may refuse an earlier one.
      await writer.flush();
    }
    if (!route.isSpool) continue;
    carried.set(route.target, writer.counts.added);
    writer.forgetCounts();
  }
  await bulk.finish();

  return [...writers].map(([target, { counts: { rows, ...counts } }]) => ({
    record: target.entity.schema.fullname,
    key: primary(target.entity).map(({ name }) => name),
    isGuessed: target.isGuessed,
    ...counts,
    carried: carried.get(target) ?? 0,
    tables: rootTables(target.entity).all.map((table, index) => (
      { name: table.name, rows: rows[index], isNew: target.created.includes(table) }
    )),
  }));
}

async function feed(
  { input: { name, open }, passages, onConflict }: Route,
  writer: MessageWriter,
  onProgress: LoadOptions["onProgress"],
): Promise<void> {
  const last = passages.at(-1)!;
  const read = valueReader(last.reader, last.writer, MESSAGES, last.isExact);
  const input = new BlockInput();
  const file = await open();
  try {
    let blocks = file.blocks(file.header?.schema ?? passages[0].writer);
    for (const { reader, writer, isExact } of passages.slice(0, -1)) {
      blocks = resolvedBlocks(blocks, reader, writer, name, isExact);
    }
    for await (const block of blocks) {
      const { before, lines, count } = block;
      const source = { file: name, before, lines, onConflict };
      const next = input.records({ ...block, file: name }, read, last.advice);
      for (let index = 0; index < count; index++) {
        const start = input.position;
        writer.add(next(), input.position - start, source, index);
        if (writer.isFull) await writer.send();
        // The batch before goes on only when this loop lets it.
        else if ((index & 63) === 63 && writer.isBusy) await setImmediate();
      }
      onProgress?.(name, before + count, file.progress);
    }
  } finally {
    await file.close();
  }
}
