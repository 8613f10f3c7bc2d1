// Avro's schema resolution is the judge: migrated rows must hold what it reads from the old bytes.

import { migrations, migrationState, SofaError } from "../../../mod.ts";
import { decoder } from "../../../lib/evolution/decoder.ts";
import { encoder } from "../../../lib/values/binary/encoder.ts";
import { definitionOf } from "../../../lib/model/definition_of.ts";
import { conversionOf } from "../../../lib/values/logical.ts";
import { PLAIN_RECORDS } from "../../../lib/values/values.ts";
import { ok } from "../../support/assert.ts";
import { Random } from "../../support/random.ts";
import { array, map, modelOf } from "../../support/schemas.ts";
import { openSqlite } from "../../support/sqlite.ts";
import { expectMessages, insertMessages } from "./proofs.ts";

const PLAIN = { records: PLAIN_RECORDS, conversionOf };

/** One edit of the records R0 to R3, each of which may hold those after it. */
function edit(random: Random, records, name: string) {
  const index = random.int(0, 3);
  const { fields } = records[index];
  const field = fields.length > 0 && random.pick(fields);
  const inner = index < 3 && `R${random.int(index + 1, 3)}`;
  const fresh = [["int", 7], ["string", "a'b"], [array("int"), [1]], [["null", "int"], null]];
  if (inner) {
    fresh.push([inner, {}], [[inner, "null"], {}], [["null", inner], null], [array(inner), []]);
    fresh.push([[map(inner), "null"], {}], [["null", array(["null", inner])], null]);
  }
  switch (field ? random.int(0, 7) : 0) {
    case 4:
      return Object.assign(field, { name, aliases: [field.name] });
    case 5:
      return field.type = Array.isArray(field.type) ? field.type : [field.type, "null"];
    case 6:
      return field.type = JSON.parse(JSON.stringify(field.type).replace('"int"', '"long"'));
    case 7:
      return fields.splice(fields.indexOf(field), 1);
    default: {
      const [type, value] = random.pick(fresh);
      fields.splice(random.int(0, fields.length), 0, { name, type, default: value });
    }
  }
}

Deno.test("a migration that is not refused gives what Avro's resolution gives", async () => {
  const random = new Random(5);
  const options = { dialect: "sqlite" };
  let applied = 0;
  for (let round = 0; round < 6; round++) {
    await using db = openSqlite();
    let records = [0, 1, 2, 3].map((n) => ({ type: "record", name: `R${n}`, fields: [] }));
    for (let n = 0; n < 8; n++) edit(random, records, `a${n}`);
    let state, schema, messages;
    for (let step = 0; step < 10; step++) {
      const next = structuredClone(records);
      for (let n = random.int(1, 3); n > 0; n--) edit(random, next, `f${step}x${n}`);
      const model = modelOf(next, records.map(({ name }) => name));
      const before = state?.migrations.length ?? 0;
      try {
        const context = { id: "sql", model, entities: model.entities, options };
        state = JSON.parse(JSON.stringify(migrationState(state, context)));
      } catch (error) {
        if (error instanceof SofaError) continue;
        throw error;
      }
      records = next;
      for (const { steps } of migrations({ state }).slice(before)) {
        db.exec(steps.map(({ sql }) => sql).join("\n"));
        applied++;
      }

      const root = model.get("R0");
      const [write, read] = schema
        ? [encoder(schema, PLAIN), decoder(definitionOf(root), schema, PLAIN)]
        : [];
      messages = messages?.map((message) => read(write(message), 0)) ?? [];
      await expectMessages(db, root, messages);
      messages.push(...(await insertMessages(db, "sqlite", model, 2)).get(root));
      schema = definitionOf(root);
    }
  }
  ok(applied > 25, `only ${applied} migrations were applied`);
});
