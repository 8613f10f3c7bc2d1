// What is dumped equals what was loaded: the seeded tests that run on each database.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { definitionOf } from "../../lib/model/definition_of.ts";
import { schemaText } from "../../lib/schema/schema_text.ts";
import { dialectOf } from "../../lib/tables/dialects/list.ts";
import { creation } from "../../lib/tables/migrations/history.ts";
import { primary, tables } from "../../mod.ts";
import { deepEqual, equal, ok } from "../support/assert.ts";
import { corpusModels } from "../support/corpus.ts";
import { linesOf } from "../support/data_files.ts";
import { loading } from "../support/loading.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { hasValue, randomValue } from "../support/random_value.ts";
import { modelOfCase, RELATIONAL_CASES } from "../support/relational_cases.ts";
import { modelOf } from "../support/schemas.ts";
import { VALUES } from "../tables/migrations/proofs.ts";

/** PostgreSQL's intervals have signed months and days. */
function withShortSpans(value) {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  if ("milliseconds" in value) { for (const part of ["months", "days"]) value[part] %= 2 ** 31; }
  for (const each of value instanceof Map ? value.values() : Object.values(value)) {
    withShortSpans(each);
  }
  return value;
}

let files = 0;

/** Loads two files of random messages, many with the same keys, and checks the dump after each. */
async function roundTrip(db, dialect: string, random: Random, entity, options) {
  const schema = definitionOf(entity);
  const key = primary(entity).map(({ name }) => name);
  const { fullname } = schema;
  const [made, expected] = [[], new Map()];
  for (const round of [1, 2]) {
    const messages = Array.from({ length: 8 }, () => {
      const message = withShortSpans(randomValue(random, schema, { ...VALUES[dialect], depth: 4 }));
      const earlier = made.length > 0 && random.bool(0.4) && random.pick(made);
      if (earlier) { for (const name of key) message[name] = earlier[name]; }
      made.push(message);
      return message;
    });
    const path = await db.file(`${files++}.avro`, schemaText(schema), messages);
    for (const line of await linesOf(path)) {
      const keyText = JSON.stringify(key.map((name) => JSON.parse(line)[name]));
      expected.set(key.length > 0 ? keyText : expected.size, line);
    }
    const settled = options.model ? options : { key };
    const [{ added, replaced, unchanged }] = await db.load(path, settled);
    equal(added + replaced + unchanged, messages.length);
    const [dumped, wanted] = [await db.lines(fullname, options), [...expected.values()]];
    // With no key, they come in the order in which they were loaded.
    if (key.length > 0) { for (const lines of [dumped, wanted]) lines.sort(); }
    deepEqual(
      dumped,
      wanted,
      `${schemaText(schema)} in round ${round}:\n${dumped.join("\n")}\nis not\n${
        wanted.join("\n")
      }`,
    );
    if (key.length > 0 && round === 2) {
      equal((await db.load(path, settled))[0].added, 0);
      deepEqual((await db.lines(fullname, options)).sort(), wanted);
    }
  }
}

const rootsOf = (model) => model.entities.filter((it) => it.isRoot && hasValue(definitionOf(it)));

export function roundTrips(dialect: string, schemas: number) {
  for (const each of RELATIONAL_CASES) {
    Deno.test(`${dialect} dumps what was loaded into the tables of ${each.name}`, async () => {
      await using db = await loading(dialect);
      const model = await modelOfCase(each);
      await db.exec(creation(tables(model), dialectOf(dialect)).map(({ sql }) => sql).join("\n"));
      const random = new Random(3);
      ok(rootsOf(model).length > 0);
      for (const root of rootsOf(model)) await roundTrip(db, dialect, random, root, { model });
    });
  }

  Deno.test(`${dialect} dumps what was loaded with random schemas and no config`, async () => {
    const random = new Random(5);
    // Several share a database, and compete for the names of its tables.
    for (let done = 0; done < schemas;) {
      await using db = await loading(dialect);
      for (const namespace of ["a", "b", "c", "d", "e"]) {
        const schema = randomSchema(random, { namespace });
        const type = random.pick([undefined, "long", "string", "bytes", DECIMAL, MOMENT]);
        if (type) schema.fields.push({ name: "id", type });
        const root = modelOf([schema], [`${namespace}.Root`]).get(`${namespace}.Root`);
        if (hasValue(definitionOf(root))) await roundTrip(db, dialect, random, root, {});
        done++;
      }
    }
  });
}

const DECIMAL = { type: "bytes", logicalType: "decimal", precision: 20, scale: 3 };
const MOMENT = { type: "long", logicalType: "timestamp-micros" };

export function corpusTrips(dialect: string) {
  testWith([corpus], `${dialect} dumps the container files of the corpus`, async () => {
    const folder = join(CORPUS, "avro/data");
    const paths = readdirSync(folder).filter((name) => name.endsWith(".avro")).map((name) =>
      join(folder, name)
    );
    ok(paths.length >= 5);
    await using db = await loading(dialect);
    await db.load(paths);
    deepEqual(await db.lines(), (await Promise.all(paths.map((path) => linesOf(path)))).flat());
  });

  testWith(
    [corpus],
    `${dialect} dumps what was loaded with each schema of the corpus`,
    async () => {
      const random = new Random(9);
      let count = 0;
      for (const { model } of await corpusModels()) {
        if (rootsOf(model).length === 0) continue;
        await using db = await loading(dialect);
        for (const root of rootsOf(model)) {
          await roundTrip(db, dialect, random, root, {});
          count++;
        }
      }
      ok(count > 40, `${count} roots`);
    },
  );
}
