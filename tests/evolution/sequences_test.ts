// Random renames, aliases, additions and removals, judged by what the lock file then says.

import { matchFields } from "@sofa/cli/template";
import { ancestorsOf } from "../../generators/serde/history/lineage.ts";
import { deepEqual, ok } from "../support/assert.ts";
import { impactsOf, strings } from "../support/evolution.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";

const SEEDS = Number(process.env.SOFA_SEEDS ?? 12);
const NAMES = [..."abcdef"];
const GENERATORS = ["messages", "entities"].flatMap((shape) =>
  ["java", "flatbuffers", "serde"].map((path) => ({
    id: `${path}_${shape}`,
    path,
    options: { shape },
  }))
);

function edited(random: Random, before) {
  const fields = structuredClone(before);
  const [one, other] = random.shuffle(fields);
  const free = random.pick(NAMES.filter((name) => fields.every((it) => it.name !== name)));
  const rename = (field, name) => {
    field.aliases = [...new Set([field.name, ...field.aliases])].filter((it) => it !== name);
    field.name = name;
  };
  const edit = random.int(0, 5);
  if (edit === 0 && other) return fields.filter((it) => it !== one);
  if (edit === 1) one.aliases.pop();
  else if (edit === 2 && other) {
    const { name } = one;
    rename(one, other.name);
    rename(other, name);
  } else if (free && edit === 3) fields.push({ name: free, aliases: [] });
  else if (free) {
    if (edit === 4) fields.push({ name: one.name, aliases: [] });
    rename(one, free);
  }
  return fields;
}

Deno.test("after edits with no warning, each store puts old data where Avro does", async () => {
  let checked = 0;
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = new Random(seed);
    using project = new Project();
    const past = [];
    let fields = ["a", "b", "c"].map((name) => ({ name, aliases: [] }));
    for (let step = 0; step < 6; step++, fields = edited(random, fields)) {
      const text = fields.map(({ name, aliases }) => [name, ...aliases].join(":")).join(" ");
      const impacts = await impactsOf(project, strings(text, `v${step >> 1}.A`), GENERATORS)
        .catch((error) =>
          /fingerprint stays/.test(error.message) ? [error] : Promise.reject(error)
        );
      if (impacts.length > 0) break;

      const { generators: lock } = JSON.parse(project.read("sofa.lock"));
      const slots = ["messages", "entities"].map((shape) =>
        Object.values(lock[`flatbuffers_${shape}`].tables)[0].filter((it) => !("dropped" in it))
      );
      const [types, row] = [lock.serde_entities.types, `v${step >> 1}.entities.A`];
      const ancestors = ancestorsOf(new Map(Object.entries(types)), row);
      past.push({ text, fields, slots, since: types[row].at(-1).since });
      for (const old of past) {
        const readers = new Map(
          [...matchFields(old.fields, fields)].map(([a, b]) => [b.name, a.name]),
        );
        const ancestor = ancestors.find(({ definition }) => definition.since === old.since);
        for (const { name } of old.fields) {
          const buffers = old.slots.map((all, shape) => {
            const { id } = all.find(({ field }) => field === name);
            return slots[shape].find((slot) => slot.id === id)?.field;
          });
          const column = ancestor ? ancestor.heirs.get(name) : name;
          const story = `${name} of "${old.text}" in ${past.map(({ text }) => text).join(" > ")}`;
          deepEqual([...buffers, column], Array(3).fill(readers.get(name)), story);
          checked++;
        }
      }
    }
  }
  ok(checked > 10 * SEEDS, String(checked));
});
