// After any accepted edit, an old message reads the same from every store.
//
// SOFA_SEEDS=300 runs more seeds, SOFA_SEEDS=100-200 a range, and SOFA_SEEDS=7-8,20-30 several.
// A range leaves out its end.

import { Buffer } from "node:buffer";
import process from "node:process";
import { inspect, isDeepStrictEqual } from "node:util";
import { fromRows, toRows } from "@sofa/cli";
import { deepEqual, ok } from "../support/assert.ts";
import { toGeneric, toPlain } from "../support/bindings.ts";
import { editsOf, firstDesign, namedTypes, schemaOf } from "../support/every_store/edits.ts";
import { startJvm } from "../support/every_store/jvm.ts";
import { DIALECTS, release } from "../support/every_store/release.ts";
import { jdk } from "../support/java.ts";
import { maven } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { openPostgres } from "../support/postgres.ts";
import { Random } from "../support/random.ts";
import { randomValue } from "../support/random_value.ts";
import { openSqlite } from "../support/sqlite.ts";

const SEEDS = (process.env.SOFA_SEEDS ?? "14").split(",").flatMap((range) => {
  const [end, first = 0] = range.split("-").map(Number).reverse();
  return Array.from({ length: end - first }, (_, index) => first + index);
});
const STEPS = 10;
const ROW_STORES = ["avro.entities", "flatbuffers.entities"];
/** What every database can hold. */
const VALUES = { nul: false, nonFinite: false, negativeZero: false, years: [1, 9999], items: 2 };

const show = (value) => inspect(value, { depth: null, breakLength: Infinity, compact: true });

/** Puts a new message into every store. */
async function write(random: Random, now, { jvm, databases }, keys: Set<string>) {
  const key = now.design.root.fields.find(({ primary }) => primary).name;
  const keyOf = ({ [key]: id }) => Buffer.from(id instanceof Uint8Array ? id : `${id}`).toString();
  let value;
  do value = randomValue(random, now.schema.type, VALUES); while (keys.has(keyOf(value)));
  keys.add(keyOf(value));

  const bytes = now.binding.toValue(toGeneric(now.schema, value));
  const hex = Buffer.from(bytes).toString("hex");
  const buffer = await jvm.ask("convert", "avro.messages", "flatbuffers.messages", hex);
  const rows = {};
  for (const store of ROW_STORES) rows[store] = await jvm.ask("split", store, hex);
  for (const dialect of DIALECTS) {
    await databases[dialect].insert(toRows(now.root, value, { dialect }));
  }
  return { from: now, value, bytes, hex, buffer, rows };
}

/** How each store but the databases reads an old message today. */
function readersOf({ from, hex, buffer, rows }, now, jvm) {
  const ask = (...words) => async () =>
    toPlain(now.binding.toObject(Buffer.from(await jvm.ask(...words), "hex")));
  // A row goes to the Serde of the record that its own has become, if that still has a table.
  const renamed = (text) =>
    text.split(" ").flatMap((row) => {
      const [name, bytes] = row.split(":");
      const { uid } = from.types.find((type) => type.name === name);
      const heir = now.types.find((type) => type.uid === uid)?.name;
      return now.rows.has(heir) ? [`${heir}:${bytes}`] : [];
    }).join(" ");
  return {
    "the Serde": ask("convert", "avro.messages", "avro.messages", hex),
    "the FlatBuffer": ask("convert", "flatbuffers.messages", "avro.messages", buffer),
    ...Object.fromEntries(Object.keys(rows).map((it) => [it, ask("join", it, renamed(rows[it]))])),
    ...!differsFromApache(from, now) && {
      "Apache Avro": ask("apache", ...apacheSchemas(from, now), hex),
    },
  };
}

/** The schemas for Stores.java. They get round differences that docs/reference/evolution.md lists. */
function apacheSchemas(from, now) {
  const without = (json, key?) => JSON.stringify(json, (at, it) => at === key ? undefined : it);
  const design = structuredClone(now.design);
  for (const type of from.json.namespace === now.json.namespace ? [] : namedTypes(design)) {
    type.aliases = [type.name, ...type.aliases].map((name) => `${from.json.namespace}.${name}`);
  }
  return [without(from.json, "default"), without(schemaOf(design)), without(now.json, "aliases")];
}

/** The other deliberate differences that docs/reference/evolution.md lists, as far as these edits lead to them. */
function differsFromApache(from, now) {
  return now.types.some(({ uid, fields = [] }) => {
    const old = from.types.find((type) => type.uid === uid);
    const has = (name) => old?.fields.find((field) => field.name === name);
    const isTaken = (name) => fields.some((field) => field.aliases.includes(name));
    const isOld = (alias) => old.fields.some((field) => field.aliases.includes(alias));
    return fields.some(({ name, aliases }) => {
      const sources = aliases.filter(has);
      return sources.some(isOld) || sources.length + Number(!!has(name) && !isTaken(name)) > 1;
    });
  });
}

/** Where a store's reading of the messages differs from that of the bindings. */
async function faultsOf(messages, now, { jvm, databases }, tally) {
  const faults = [];
  const expected = messages.map(({ bytes }) => toPlain(now.binding.toObject(bytes)));
  async function check(store, index, read) {
    const got = await read().catch(({ message }) => `refused: ${message}`);
    tally.readings[store] = (tally.readings[store] ?? 0) + 1;
    if (isDeepStrictEqual(got, expected[index]) || faults.some((it) => it.startsWith(store))) {
      return;
    }
    faults.push(
      `${store} differs\n  written:  ${show(messages[index].value)}\n` +
        `  bindings: ${show(expected[index])}\n  read:     ${show(got)}`,
    );
  }

  const key = now.design.root.fields.find(({ primary }) => primary).name;
  for (const dialect of DIALECTS) {
    const all = (async () => fromRows(now.root, await databases[dialect].dump()))();
    for (const [index, { [key]: id }] of expected.entries()) {
      await check(dialect, index, async () => (await all).find((it) => show(it[key]) === show(id)));
    }
  }
  for (const [index, message] of messages.entries()) {
    for (const [store, read] of Object.entries(readersOf(message, now, jvm))) {
      await check(store, index, read);
    }
  }
  return faults;
}

async function runSeed(seed: number, jvm, postgresql, tally, story: string[]) {
  const random = new Random(seed);
  await postgresql.exec("DROP SCHEMA public CASCADE; CREATE SCHEMA public");
  await using sqlite = openSqlite();
  using folders = new DisposableStack();
  const stores = { jvm, databases: { postgresql, sqlite } };
  const [past, messages, keys, applied] = [[], [], new Set<string>(), new Map()];

  const first = firstDesign(random);
  // With few kinds of edit, those meet again and again on the same fields.
  const kinds = random.shuffle(Object.keys(editsOf(random, first))).slice(
    0,
    random.pick([5, 9, 99]),
  );
  if (kinds.includes("bring a field back")) kinds.push("remove a field");

  for (let step = 0; step <= STEPS; step++) {
    const design = step === 0 ? first : structuredClone(past.at(-1).design);
    const edits = editsOf(random, design);
    const names = random.shuffle(kinds).values().filter((name) => edits[name]())
      .take(step === 0 ? 0 : random.pick([1, 1, 2, 2, 3])).toArray();
    const now = await release(design, past);
    for (const name of names) {
      tally.edits[name] ??= { tried: 0, accepted: 0 };
      tally.edits[name].tried++;
      if (typeof now !== "string") tally.edits[name].accepted++;
    }
    if (typeof now === "string") {
      ok(step > 0, now);
      continue;
    }
    past.push(now);
    if (step > 0) tally.versions++;
    folders.use(now.project);
    story.push(`${names.join(" + ") || "start"}: ${JSON.stringify(now.json)}`);

    for (const dialect of DIALECTS) {
      for (const [path, sql] of Object.entries(now.project.snapshot(`${dialect}/migrations`))) {
        if (applied.has(path)) deepEqual(sql, applied.get(path), `${path} has changed`);
        else await stores.databases[dialect].exec(sql);
        applied.set(path, sql);
      }
    }
    await jvm.ask("compile", now.project.dir, now.json.namespace, now.json.name);
    for (const { rows } of messages) for (const store of now.excused) delete rows[store];
    for (let n = 0; n < 3; n++) messages.push(await write(random, now, stores, keys));
    const faults = await faultsOf(messages, now, stores, tally);
    ok(faults.length === 0, faults.join("\n"));
  }
}

testWith([jdk, maven], "after any accepted edit, old messages read the same", async (t) => {
  await using jvm = startJvm();
  await using postgresql = await openPostgres();
  const tally = { versions: 0, edits: {}, readings: {} };
  for (const seed of SEEDS) {
    const story = [];
    await t.step(
      `seed ${seed}`,
      () =>
        runSeed(seed, jvm, postgresql, tally, story).catch(async (error) => {
          await postgresql.exec("ROLLBACK");
          throw new Error(`${error.message}\n${story.join("\n")}`);
        }),
    );
  }
  if (process.env.SOFA_SEEDS) console.log(JSON.stringify(tally));
  // Refusing every edit would keep the rule too.
  else {ok(
      tally.versions > 2 * SEEDS.length && tally.readings["Apache Avro"] > 20 * SEEDS.length,
      show(tally),
    );}
});
