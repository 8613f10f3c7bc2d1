// With no config, a load makes the tables itself, and keeps their schema beside them.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { incompatibilities, losses } from "../../evolution/compatibility.ts";
import { matchFields } from "../../evolution/match_fields.ts";
import type { RecordEntity } from "../../model/types.ts";
import { toSnakeCase } from "../../model/words.ts";
import { schemaText } from "../../schema/schema_text.ts";
import type { RecordSchema } from "../../schema/types.ts";
import { dialectOf } from "../../tables/dialects/list.ts";
import { creation } from "../../tables/migrations/history.ts";
import { rootTables } from "../../tables/rows/root_tables.ts";
import { isGuessed, primary } from "../../tables/view/primary.ts";
import type { Table } from "../../tables/view/types.ts";
import { compareTables } from "../compare/mod.ts";
import type { Bulk } from "../drivers/bulk.ts";
import type { Connection } from "../drivers/connection.ts";
import { saveStream } from "../files/save_stream.ts";
import { containerFile } from "../files/write_formats.ts";
import { bullets, checkFit, misfits } from "../messages/fit.ts";
import {
  type Kept,
  keptOf,
  refuseOutdated,
  saveKept,
  schemaOf,
  type Settings,
} from "../messages/kept_schemas.ts";
import { storedBlocks } from "../messages/read_messages.ts";
import { HISTORY } from "../migrate/history.ts";

/** A version of a record's schema that a load brings. */
export interface Version {
  readonly schema: RecordSchema;
  /** The schema as JSON. */
  readonly text: string;
  readonly file: string;
}

/** What the user says about the tables. */
export interface Wishes {
  readonly key?: readonly string[];
  readonly rebuild?: boolean;
}

/** The tables of a root, ready for its messages. */
export interface Provided {
  readonly kept: Kept;
  readonly created: readonly Table[];
  /** If the tables were made anew, a container file of the messages that they had. */
  readonly spool?: string;
}

const tablesOf = ({ entity }: Kept) => rootTables(entity).all;
const keyOf = ({ entity }: Kept) => primary(entity).map(({ name }) => name).join(",");

/** Makes and changes the tables of one load. It must be closed. */
export class OwnTables {
  #spools?: string;

  /** `all` are the schemas that the database keeps. It follows what is saved. */
  constructor(
    private readonly connection: Connection,
    private readonly bulk: Bulk,
    readonly all: Kept[],
    private readonly wishes: Wishes,
  ) {}

  /** The tables for some versions of a record. `old` is the one that the database keeps. */
  async provide(versions: readonly Version[], old?: Kept): Promise<Provided> {
    const { connection, wishes: { key, rebuild } } = this;
    const own = old && { schema: schemaOf(old), text: old.text, file: connection.name };
    if (!old || !own) return await this.#create(this.#plan(fullest(versions), { key }));
    if (old.settings.outdatedBy) {
      // Only another version that fits can be the one that the migration led to.
      const others = versions.filter(({ schema }) => schemaText(schema) !== schemaText(own.schema));
      const next = others.length > 0 && this.#successor(old, fullest(others));
      if (next && (await misfits(connection, next.entity)).length === 0) {
        return await this.#create(next, old);
      }
      refuseOutdated(connection, old);
    }
    const wasDropped = (await compareTables(connection, tablesOf(old))).missing
      .includes(rootTables(old.entity).root.name);
    if (wasDropped) {
      return await this.#create(
        this.#plan(fullest(versions.length > 0 ? versions : [own]), { key }, old),
        old,
      );
    }

    if (versions.length > 0 && (await misfits(connection, old.entity)).length > 0) {
      // The user may have migrated the tables to the version that comes now.
      const next = this.#successor(old, fullest(versions));
      if ((await misfits(connection, next.entity)).length === 0) {
        return await this.#create(next, old);
      }
    }
    const next = this.#successor(old, rebuild ? fullest([own, ...versions]) : own);
    if (next.text === old.text && keyOf(next) === keyOf(old)) {
      return await this.#create(key ? next : old, old);
    }
    if (!rebuild && !isGuessed(old.entity)) {
      const has = keyOf(old) ? `the key ${keyOf(old)}` : "no key";
      fail(`The tables of ${own.schema.fullname} in ${connection.name} have ${has}`, {
        hint: `Leave out ${key!.length > 0 ? "--key" : "--no-key"}, or add --rebuild to change it.`,
      });
    }
    const spool = await this.#takeDown(old);
    return { ...await this.#create(next, old), spool };
  }

  close(): void {
    if (this.#spools) rmSync(this.#spools, { recursive: true, force: true });
  }

  /** A version with the key that was chosen for an earlier one, unless there is a new choice. */
  #successor(old: Kept, version: Version): Kept {
    const sources = [...matchFields(schemaOf(old).fields, version.schema.fields)];
    const followed = (name: string) =>
      sources.find(([, was]) => was.name === name)?.[0].name ?? name;
    const isSame = version.text === old.text;
    const key = this.wishes.key ?? (isSame ? old.settings.key : old.settings.key?.map(followed));
    return isSame
      ? keptOf(old.text, { ...old.settings, key }, version.file)
      : this.#plan(version, { key }, old);
  }

  /** A version whose tables take no name from those of another kept record. */
  #plan({ text, file }: Version, settings: Settings, old?: Kept): Kept {
    const plain = keptOf(text, settings, file);
    const namesOf = (kept: Kept) => tablesOf(kept).map(({ name }) => name.toLowerCase());
    const taken = new Set(this.all.filter((kept) => kept !== old).flatMap(namesOf));
    const clashing = tablesOf(plain).filter(({ name }) => taken.has(name.toLowerCase()));
    if (clashing.length === 0) return plain;
    for (const name of namesOf(plain)) taken.add(name);
    const { root } = rootTables(plain.entity);
    const tables = clashing.map((table) => {
      const { namespace } = root.record.schema;
      const prefix = table === root ? namespace.split(".").map(toSnakeCase).join("_") : root.name;
      const wanted = `${prefix}_${table.name}`.replace(/\W/g, "_").replace(/^_+/, "").slice(-56);
      let name = wanted;
      for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${wanted}_${number}`;
      taken.add(name.toLowerCase());
      return [table.record.schema.fullname, name];
    });
    return keptOf(text, { ...settings, tables: Object.fromEntries(tables) }, file);
  }

  /** Creates the tables that are missing, checks them all, and keeps the schema. */
  async #create(kept: Kept, old?: Kept): Promise<Provided> {
    const { connection, bulk, all } = this;
    const { missing } = await compareTables(connection, tablesOf(kept));
    const created = tablesOf(kept).filter(({ name }) => missing.includes(name));
    const advice = "Load into another database, or name other tables in a config.";
    if (created.length > 0) {
      // A foreign key to a table of another shape would fail with less to say.
      const present = tablesOf(kept).filter((table) => !created.includes(table));
      if (present.length > 0) await checkFit(connection, kept.entity, advice, missing);
      const steps = creation(created, dialectOf(connection.dialect));
      await connection.execute(steps.map(({ sql }) => sql).join("\n"));
    }
    await checkFit(connection, kept.entity, advice);
    await bulk.created(created);
    if (kept !== old) {
      const isManaged = created.length === 0 && (!old || old.settings.isManaged) &&
        await connection.migrator.has(HISTORY);
      if (isManaged) kept = { ...kept, settings: { ...kept.settings, isManaged } };
      await saveKept(connection, kept, old);
      all.splice(old ? all.indexOf(old) : all.length, 1, kept);
    }
    return { kept, created };
  }

  /** Drops a root's tables, and gives a file of their messages. Refuses to drop anything else. */
  async #takeDown(old: Kept): Promise<string> {
    const { bulk } = this;
    const { root, all } = rootTables(old.entity);
    if (old.settings.isManaged) {
      const { fullname } = old.entity.schema;
      fail(`Cannot make the tables of ${fullname} anew, since migrations manage them`, {
        hint: 'Change the schemas, run "sofa" and "sofa migrate", and load with --config.',
      });
    }
    await bulk.lock(root);
    await this.#checkOnlyOurs(old.entity);
    this.#spools ??= mkdtempSync(join(tmpdir(), "sofa-load-"));
    const spool = join(this.#spools, `${crypto.randomUUID()}.avro`);
    const blocks = storedBlocks(bulk, root, spool);
    await saveStream(spool, containerFile(blocks, { schemaText: old.text, codec: "deflate" }));
    await bulk.drop(all);
    return spool;
  }

  async #checkOnlyOurs(entity: RecordEntity): Promise<void> {
    const { connection } = this;
    const { all } = rootTables(entity);
    const { fold } = connection.inspector;
    const isOurs = (table: string) => all.some(({ name }) => fold(name) === fold(table));
    const { findings } = await compareTables(connection, all);
    const obstacles = findings.map(({ message }) => message);
    for (const { name, foreignKeys } of await connection.inspector.tables()) {
      const owner = foreignKeys.find(({ owner }) => isOurs(owner))?.owner;
      if (owner && !isOurs(name)) {
        obstacles.push(`The table ${quote(name)} refers to ${quote(owner)}`);
      }
    }
    if (obstacles.length === 0) return;
    fail(
      `Cannot make the tables of ${entity.schema.fullname} anew, since they were changed by hand`,
      {
        hint: `${
          bullets(obstacles)
        }\nRemove that, or go on with a config and "sofa migrate", which keeps it.`,
      },
    );
  }
}

/** The last version that reads all the others with no loss, or else the last. */
function fullest(versions: readonly Version[]): Version {
  const covers = ({ schema: reader }: Version) =>
    versions.every(({ schema }) =>
      losses(reader, schema).length + incompatibilities(reader, schema).length === 0
    );
  return versions.findLast(covers) ?? versions.at(-1)!;
}
