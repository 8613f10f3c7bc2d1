// Seeded random changes to a schema, as people make them: some are compatible and some are not.

import type { Random } from "./random.ts";

const PRIMITIVES = ["int", "long", "float", "double", "string", "bytes", "boolean"];

/** A changed copy of a schema's JSON. It may be invalid, as when a used definition is removed. */
export function evolveSchema(random: Random, schema, rate = 0.12) {
  let count = 0;
  const now = () => random.bool(rate);

  function fieldsOf(fields) {
    const kept = fields.filter(() => !random.bool(rate / 2)).map((field) => {
      const type = typeOf(field.type);
      const { default: _, ...bare } = field;
      const next = JSON.stringify(type) === JSON.stringify(field.type) ? field : { ...bare, type };
      if (!now()) return next;
      return { ...next, name: `renamed${++count}`, aliases: random.bool(0.8) ? [field.name] : [] };
    });
    if (random.bool(2 * rate)) {
      const added = random.pick([
        { type: "int" },
        { type: "long", default: 7 },
        { type: ["null", "string"], default: null },
        { type: { type: "map", values: "float" }, default: { a: 0.1 } },
      ]);
      kept.push({ name: `added${++count}`, ...added });
    }
    return now() ? random.shuffle(kept) : kept;
  }

  function inside(type) {
    if (Array.isArray(type)) {
      const branches = type.filter(() => type.length < 2 || !now()).map(inside);
      if (now()) branches.push(random.pick(PRIMITIVES));
      return now() ? branches.reverse() : branches;
    }
    if (typeof type === "string") {
      return PRIMITIVES.includes(type) && now() ? random.pick(PRIMITIVES) : type;
    }
    const next = { ...type };
    if (type.items) next.items = typeOf(type.items);
    if (type.values) next.values = typeOf(type.values);
    if (type.fields) next.fields = fieldsOf(type.fields);
    if (type.type === "fixed" && random.bool(rate / 2)) next.size++;
    if (type.symbols && now()) next.symbols = ["ADDED", ...type.symbols.slice(random.int(0, 1))];
    if (type.symbols && random.bool()) next.default = next.symbols[0];
    if (type.name && type !== schema && random.bool(rate / 2)) {
      Object.assign(next, { name: `Renamed${++count}`, aliases: random.bool() ? [type.name] : [] });
    }
    return next;
  }

  function typeOf(type) {
    const next = inside(type);
    if (!random.bool(rate / 2)) return next;
    return Array.isArray(next) ? next.at(-1) ?? "null" : ["null", next];
  }

  return inside(schema);
}
