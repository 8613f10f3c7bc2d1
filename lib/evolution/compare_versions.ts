// What changed between two versions of a set of types, and what that does to Avro values.

import { stringifyJson } from "../schema/json_node.ts";
import { isNamed } from "../schema/names.ts";
import type { FieldSchema, Logical, NamedSchema, RecordSchema, Schema } from "../schema/types.ts";
import { matchFields } from "./match_fields.ts";
import { matchTypes } from "./match_types.ts";
import { type Problem, typeProblems, valueProblems } from "./problems.ts";
import { branchFor, describe, NO_DEFAULT } from "./resolution.ts";

/** One change to a named type or to a field. */
export interface SchemaChange {
  /** `retyped` is also a change of an enum's symbols, or of a fixed type's size or meaning. */
  readonly kind: "added" | "removed" | "renamed" | "retyped" | "default";
  /** The full name of the type: its new one, unless it is removed. */
  readonly type: string;
  /** The name of the field, likewise. It is absent if the type itself changes. */
  readonly field?: string;
  /** The name, type or default as it was. It is absent if there was none. */
  readonly from?: string;
  /** The same as it is now. */
  readonly to?: string;
  /** What goes wrong when the new version reads old values. */
  readonly backward: readonly Problem[];
  /** What goes wrong when the old version reads new values. */
  readonly forward: readonly Problem[];
}

/** Says what a reader makes of a named type that it finds in the place of its own. */
type Meet = Parameters<typeof typeProblems>[2];

const FINE = { backward: [], forward: [] } as const;

/**
 * Every change between two versions, each once, at the type or field that has it. Give all the
 * named types of each version. Docs, properties and the order of fields are no changes.
 */
export function compareVersions(
  old: readonly NamedSchema[],
  now: readonly NamedSchema[],
): SchemaChange[] {
  const sources = matchTypes(old, now);
  const kept = new Set(sources.values());
  const removed = old.filter((type) => !kept.has(type)).map((type): SchemaChange => ({
    kind: "removed",
    type: type.fullname,
    from: type.kind,
    backward: [{ effect: "lost", reason: "no type reads its values", tolerated: true }],
    forward: [],
  }));

  // A field may come to hold a type that reads its old one, and yet is not what that one became.
  const strangers = new Map<string, readonly Problem[]>();
  const current = new Set(now);
  const meet: Meet = (reader, writer) => {
    if (sources.get(reader) === writer || sources.get(writer) === reader) return [];
    const key = `${current.has(reader)} ${reader.fullname} ${writer.fullname}`;
    if (!strangers.has(key)) strangers.set(key, strangerProblems(reader, writer));
    return strangers.get(key)!;
  };

  return now.flatMap((type): SchemaChange[] => {
    const source = sources.get(type);
    return source
      ? typeChanges(source, type, meet)
      : [{ kind: "added", type: type.fullname, to: type.kind, ...FINE }];
  }).concat(removed);
}

/** All that is wrong with one type as the reader of another, and with the types that they name. */
function strangerProblems(reader: NamedSchema, writer: NamedSchema): Problem[] {
  const pairs = new Map([[`${reader.fullname} ${writer.fullname}`, [reader, writer]]]);
  const meet: Meet = (wanted, written) => {
    // A type of one name in both has its own changes listed.
    if (wanted.fullname !== written.fullname) {
      pairs.set(`${wanted.fullname} ${written.fullname}`, [wanted, written]);
    }
    return [];
  };
  const found: Problem[] = [];
  for (const [wanted, written] of pairs.values()) {
    for (const { type, field, backward } of typeChanges(written, wanted, meet, () => [])) {
      const place = field ? `${type}.${field}` : type;
      for (const it of backward) found.push({ ...it, reason: `${place}: ${it.reason}` });
    }
  }
  return found;
}

/** The changes between two definitions of one type. `meetBack` is for the forward direction. */
export function typeChanges(
  old: NamedSchema,
  now: NamedSchema,
  meet: Meet = () => [],
  meetBack: Meet = meet,
): SchemaChange[] {
  const type = now.fullname;
  const changes: SchemaChange[] = [];
  if (old.fullname !== type) {
    const refusal = (reader: NamedSchema, writer: NamedSchema): Problem[] =>
      branchFor({ ...writer, fullname: reader.fullname, aliases: reader.aliases }, writer) ? [] : [{
        effect: "unreadable",
        reason: `${describe(writer)} cannot be read as ${describe(reader)}`,
      }];
    const [backward, forward] = [refusal(now, old), refusal(old, now)];
    changes.push({ kind: "renamed", type, from: old.fullname, to: type, backward, forward });
  }
  if (old.kind === "record" && now.kind === "record") {
    return changes.concat(fieldChanges(old, now, meet, meetBack));
  }
  const [from, to] = [old, now].map(definitionText);
  if (from === to) return changes;
  const problems = (reader: NamedSchema, writer: NamedSchema) =>
    typeProblems({ ...reader, fullname: writer.fullname }, writer, valueProblems);
  const [backward, forward] = [problems(now, old), problems(old, now)];
  return [...changes, { kind: "retyped", type, from, to, backward, forward }];
}

function fieldChanges(old: RecordSchema, now: RecordSchema, meet: Meet, meetBack: Meet) {
  const type = now.fullname;
  const sources = matchFields(old.fields, now.fields);
  const readBack = matchFields(now.fields, old.fields);
  const changes: SchemaChange[] = [];

  /** What an old reader puts in a field of its own, where that is not what became of the field. */
  function mistaken(field: FieldSchema, heir?: FieldSchema): Problem[] {
    const read = readBack.get(field);
    if (read === heir && heir) return [];
    if (read) {
      return [{ effect: "misread", reason: `${field.name} gets the data of another field` }];
    }
    if (field.default === undefined) return [{ effect: "unreadable", reason: NO_DEFAULT }];
    return heir ? [{ effect: "lost", reason: `${field.name} gets its default instead` }] : [];
  }

  for (const field of now.fields) {
    const at = { type, field: field.name };
    const source = sources.get(field);
    if (!source) {
      const backward: Problem[] = field.default === undefined
        ? [{ effect: "unreadable", reason: NO_DEFAULT }]
        : [];
      changes.push({ kind: "added", ...at, to: typeText(field.type), backward, forward: [] });
      continue;
    }
    if (source.name !== field.name) {
      const names = { from: source.name, to: field.name };
      changes.push({ kind: "renamed", ...at, ...names, ...FINE, forward: mistaken(source, field) });
    }
    const backward = typeProblems(field.type, source.type, meet);
    const forward = typeProblems(source.type, field.type, meetBack);
    // A named type that was only renamed has a change of its own, unless a reader loses track of it.
    const isSame = typeText(source.type, () => "") === typeText(field.type, () => "");
    if (!isSame || backward.length > 0 || (forward.length > 0 && !isRenaming(source, field))) {
      const types = { from: typeText(source.type), to: typeText(field.type) };
      changes.push({ kind: "retyped", ...at, ...types, backward, forward });
    }
    const [from, to] = [source, field].map(defaultText);
    if (from !== to) changes.push({ kind: "default", ...at, from, to, ...FINE });
  }

  const kept = new Set(sources.values());
  for (const field of old.fields.filter((field) => !kept.has(field))) {
    changes.push({
      kind: "removed",
      type,
      field: field.name,
      from: typeText(field.type),
      backward: [{ effect: "lost", reason: "the reader skips its values", tolerated: true }],
      forward: mistaken(field),
    });
  }
  return changes;
}

/** Whether each named type of a field has become one with an alias for it. */
function isRenaming(old: FieldSchema, now: FieldSchema): boolean {
  let isAliased = true;
  typeProblems(now.type, old.type, (reader, writer) => {
    isAliased &&= reader.fullname === writer.fullname || reader.aliases.includes(writer.fullname);
    return [];
  });
  return isAliased;
}

/** A field's default as JSON, if it has one. */
export function defaultText({ defaultJson }: FieldSchema): string | undefined {
  return defaultJson === undefined ? undefined : stringifyJson(defaultJson);
}

/** A type in a few words: `array<decimal(9,2)>`, `[null, shop.Address]`. */
export function typeText(type: Schema, nameOf = (it: NamedSchema) => it.fullname): string {
  if (isNamed(type)) return nameOf(type);
  if (type.kind === "union") return `[${type.types.map((it) => typeText(it, nameOf)).join(", ")}]`;
  if ("elementType" in type) return `${type.kind}<${typeText(type.elementType, nameOf)}>`;
  return logicalText(type) ?? type.kind;
}

function logicalText({ logicalType, precision, scale }: Logical): string | undefined {
  return logicalType === "decimal" ? `decimal(${precision},${scale})` : logicalType;
}

function definitionText(type: NamedSchema): string {
  if (type.kind === "record") return "record";
  if (type.kind === "fixed") return `fixed(${type.size}) ${logicalText(type) ?? ""}`.trim();
  return `enum { ${type.symbols.join(", ")} }${type.default ? ` = ${type.default}` : ""}`;
}
