// A small schema, and every kind of edit that people make to one.
//
// A design holds its named types as objects, so an edit reaches every use. A field's `variant`
// stands for its default, which then fits whatever type the field comes to have.

import type { Random } from "../random.ts";
import { array, map } from "../schemas.ts";

// Few names, so that they meet: as namesakes, as aliases, and as the column `a_b` of both aB and a.b.
const NAMES = ["a", "b", "c", "d", "e", "f", "g", "h", "aB", "bC", "position", "items"];

const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
const decimal = (precision, scale) => logical("bytes", "decimal", { precision, scale });
const SCALARS = [
  ...["boolean", "int", "int", "long", "float", "double", "string", "string", "string", "bytes"],
  decimal(6, 2),
  decimal(9, 2),
  decimal(12, 4),
  logical("int", "date"),
  logical("long", "timestamp-millis"),
  logical("long", "timestamp-micros"),
  logical("string", "uuid"),
];
const WIDER = {
  int: ["long", "long", "double", "float"],
  long: ["double"],
  float: ["double"],
  string: ["bytes"],
};

const inner = (type) => Array.isArray(type) ? type : [type.items ?? type.values].filter(Boolean);
const kindOf = (type) => type.name ?? type.type ?? type;
const isFree = (record, name) => record.fields.every((field) => field.name !== name);

/** The named types that a design uses, the root first. */
export function namedTypes({ root }) {
  const all = new Set([root]);
  for (const type of all) {
    for (const part of type.fields?.map(({ type }) => type) ?? inner(type)) all.add(part);
  }
  return [...all].filter(({ name }) => name);
}

/** The design that a sequence of edits starts from. */
export function firstDesign(random: Random) {
  const design = { version: 1, count: 0, root: undefined };
  const { newRecord, newField } = makers(random, design);
  const root = design.root = newRecord(random.int(2, 3), 0);
  const id = { name: "id", aliases: [], primary: true };
  root.fields.unshift({
    ...id,
    type: random.pick(["int", "int", "long", "string", decimal(9, 2)]),
  });
  const part = newRecord(2, 1);
  for (const type of [random.pick([part, ["null", part]]), array(newRecord(2, 1))]) {
    root.fields.push({ ...newField(root, 2), type });
  }
  return design;
}

function makers(random: Random, design) {
  const named = (type, rest) => {
    const uid = ++design.count;
    return { type, uid, name: `T${uid}`, aliases: [], ...rest };
  };
  const freeName = (record) =>
    random.pick(NAMES.filter((name) => isFree(record, name))) ?? `x${++design.count}`;

  function newRecord(size, depth) {
    const record = named("record", { fields: [] });
    while (record.fields.length < size) record.fields.push(newField(record, depth + 1));
    return record;
  }

  function newField(record, depth) {
    const variant = random.pick([undefined, 0, 1, 1]);
    return { name: freeName(record), aliases: [], type: newType(depth), variant };
  }

  function newType(depth) {
    const plain = () => {
      const roll = random.int(0, 11);
      if (roll < 2 && depth < 3) return newRecord(random.int(1, 2), depth + 1);
      if (roll === 2) {
        return named("enum", { symbols: ["A", "B", "C"], default: random.pick(["A", undefined]) });
      }
      return roll === 3 && random.bool() ? named("fixed", { size: 2 }) : random.pick(SCALARS);
    };
    const type = plain();
    const other = kindOf(type) === "string" ? "int" : "string";
    return random.pick([
      ...[type, type, type, type, ["null", type], [type, "null"]],
      ...[array(type), map(type), random.shuffle([type, other, "null"]), array([other, type])],
    ]);
  }

  return { named, freeName, newRecord, newField };
}

/** The edits by name. Each changes the design in place, and gives `false` if it found no target. */
export function editsOf(random: Random, design) {
  const { named, freeName, newRecord, newField } = makers(random, design);
  const types = (kind?) => namedTypes(design).filter(({ type }) => !kind || type === kind);
  const on = (targets, edit) => targets.length > 0 && (edit(random.pick(targets)), true);
  const onField = (fits, edit) =>
    on(
      types("record").flatMap((record) => record.fields.map((field) => [field, record]))
        .filter(([field, record]) => fits(field, record)),
      ([field, record]) => edit(field, record),
    );
  const any = () => true;
  const noKey = (field) => !field.primary;
  const hasSibling = (field, { fields }) => noKey(field) && fields.length > 1;
  const sibling = (field, { fields }) => random.pick(fields.filter((it) => it !== field));
  const insert = (list, item) => list.splice(random.int(0, list.length), 0, item);
  const remove = (list, item) => list.splice(list.indexOf(item), 1);
  const added = (record) => ({ ...newField(record, 1), variant: random.int(0, 1) });
  function rename(it, name) {
    it.aliases = [...new Set([it.name, ...it.aliases])].filter((alias) => alias !== name);
    it.name = name;
  }

  /** Edits a type wherever it stands: in a field, a list, a map or a union. */
  function onType(fits, replace) {
    const places = types("record").flatMap(({ fields }) => fields.map((it) => [it, "type"]));
    for (const [holder, key] of places) {
      const type = holder[key];
      if (Array.isArray(type)) places.push(...type.map((_, index) => [type, index]));
      else if (type.items || type.values) places.push([type, type.items ? "items" : "values"]);
    }
    return on(places.filter(([holder, key]) => fits(holder[key], holder)), ([holder, key]) => {
      holder[key] = replace(holder[key]);
    });
  }

  return {
    "add a field": () => on(types("record"), (record) => insert(record.fields, added(record))),
    "add a field with no default": () =>
      on(types("record"), (it) => insert(it.fields, { ...added(it), variant: undefined })),
    "add a record": () =>
      on(types("record"), (record) => {
        const part = newRecord(2, 2);
        const type = random.pick([part, ["null", part], [part, "null"], ["null", array(part)]]);
        insert(record.fields, { ...added(record), type });
      }),
    "use a record again": () =>
      on(types("record").slice(1), (part) => {
        const type = random.pick([array(part), array(part), map(part), ["null", part], part]);
        insert(design.root.fields, { ...added(design.root), type });
      }),
    "remove a field": () =>
      onField(hasSibling, (field, record) => {
        remove(record.fields, field);
        record.gone = field;
      }),
    "bring a field back": () =>
      on(types("record").filter((it) => it.gone && isFree(it, it.gone.name)), (record) => {
        insert(record.fields, { ...record.gone, variant: record.gone.variant ?? 0 });
      }),
    "reorder": () =>
      on(types().filter(({ size }) => !size), (type) => {
        const key = type.fields ? "fields" : "symbols";
        type[key] = random.shuffle(type[key]);
      }),
    "reorder branches": () => onType(Array.isArray, (union) => union.toReversed()),
    "rename a field": () => onField(any, (field, record) => rename(field, freeName(record))),
    "rename with no alias": () => onField(noKey, (field, record) => field.name = freeName(record)),
    "rename, and reuse the name": () =>
      onField(noKey, (field, record) => {
        const namesake = { ...added(record), name: field.name };
        rename(field, freeName(record));
        insert(record.fields, random.bool() ? { ...namesake, type: field.type } : namesake);
      }),
    "rename in a chain": () =>
      onField(hasSibling, (field, record) => {
        const { name } = field;
        rename(field, freeName(record));
        rename(sibling(field, record), name);
      }),
    "swap two names": () =>
      onField(hasSibling, (field, record) => {
        const [{ name }, other] = [field, sibling(field, record)];
        rename(field, other.name);
        rename(other, name);
      }),
    "drop an alias": () => onField((it) => it.aliases.length > 0, (it) => it.aliases.pop()),
    "rename a type": () => on(types(), (type) => rename(type, `T${++design.count}`)),
    "move the namespace": () => ++design.version > 0,
    "name a column": () => onField(any, (field) => field.column = `col${++design.count}`),
    "name a table": () => on(types("record"), (record) => record.table = `tab${++design.count}`),
    "make optional": () =>
      onType(
        (type, holder) => !Array.isArray(type) && !Array.isArray(holder) && noKey(holder),
        (type) => random.shuffle([type, "null"]),
      ),
    "widen": () =>
      onType(
        (type) => type.precision || (typeof type === "string" && type in WIDER),
        (type) =>
          type.precision ? decimal(type.precision + 3, type.scale) : random.pick(WIDER[type]),
      ),
    "widen the key": () =>
      onField((it) => it.primary && it.type === "int", (field) => field.type = "long"),
    "change a type": () =>
      onType((type) => type !== "null" && inner(type).length === 0, (type) => {
        const isAlike = (it) => [kindOf(type), type === "string" && "bytes"].includes(kindOf(it));
        return random.pick(SCALARS.filter(isAlike)) ?? random.pick(SCALARS);
      }),
    "add a branch": () =>
      onType(Array.isArray, (union) => [...union, random.pick(["boolean", "long", "bytes"])]),
    "add a symbol": () => on(types("enum"), (it) => insert(it.symbols, `S${++design.count}`)),
    "remove a symbol": () =>
      on(types("enum").filter((it) => it.symbols.includes("C")), (it) => remove(it.symbols, "C")),
    "change a default": () =>
      onField(noKey, (field) => {
        field.variant = random.pick([undefined, 0, 1].filter((it) => it !== field.variant));
      }),
    "move into a record": () =>
      onField(noKey, (field, record) => {
        remove(record.fields, field);
        const [, outer = field.name, name = freeName(record)] = field.name.match(/(.)([A-Z])/) ??
          [];
        const part = named("record", { fields: [{ ...field, name: name.toLowerCase() }] });
        record.fields.push({ name: outer, aliases: [], type: part, variant: 0 });
      }),
    "move out of a record": () =>
      onField(({ type }) => type.fields?.length > 1, ({ name, type }, record) => {
        const field = type.fields.pop();
        const joined = name + field.name[0].toUpperCase() + field.name.slice(1);
        record.fields.push({ ...field, name: joined, aliases: [], variant: 0 });
      }),
  };
}

/** The design as the JSON of an Avro schema. */
export function schemaOf(design) {
  const seen = new Set();
  const some = (list) => list.length > 0 ? list : undefined;
  function json(type) {
    if (Array.isArray(type)) return type.map(json);
    if (type.items) return array(json(type.items));
    if (type.values) return map(json(type.values));
    if (!type.name) return type;
    if (seen.has(type)) return type.name;
    seen.add(type);
    const { uid: _, gone: __, ...rest } = type;
    const fields = type.fields?.map(({ variant, ...field }) => ({
      ...field,
      aliases: some(field.aliases),
      type: json(field.type),
      default: variant === undefined ? undefined : defaultOf(field.type, variant),
    }));
    return { ...rest, aliases: some(type.aliases), fields };
  }
  return { namespace: `app.v${design.version}`, ...json(design.root) };
}

function defaultOf(type, variant: number) {
  if (Array.isArray(type)) return defaultOf(type[0], variant);
  if (type.logicalType === "uuid") return `00000000-0000-0000-0000-00000000000${variant}`;
  if (type.logicalType === "decimal") return ["\0", "\x07"][variant];
  switch (type.type ?? type) {
    case "null":
      return null;
    case "boolean":
      return variant === 1;
    case "int":
    case "long":
      return 7 * variant;
    case "float":
    case "double":
      return 0.1 * variant;
    case "string":
    case "bytes":
    case "fixed":
      return ["no", "ok"][variant];
    case "enum":
      return ["A", "B"][variant];
    case "array":
      return variant && !type.items.fields ? [defaultOf(type.items, 1)] : [];
    case "map":
      return {};
    default:
      return Object.fromEntries(
        type.fields.map((it) => [it.name, defaultOf(it.type, variant || (it.variant ?? 0))]),
      );
  }
}
