// The rules by which a reader's schema reads a writer's. Decoding and verdicts both follow them.

import { branchNameOf, isNamed } from "../schema/names.ts";
import type { FieldSchema, Logical, RecordSchema, Schema } from "../schema/types.ts";

const PROMOTIONS: Partial<Record<Schema["kind"], readonly Schema["kind"][]>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

/** Why a reader's field that the writer lacks cannot be read. */
export const NO_DEFAULT = "the writer has no such field, and the reader gives it no default";

/** The reader's type, or the branch of it, that reads a writer's type; or why there is none. */
export function readerOf(reader: Schema, writer: Schema): Schema | string {
  // As in Avro's Java library, the same type wins over an earlier branch that it promotes to.
  let best: Schema | undefined;
  let bestRank = Infinity;
  for (const branch of reader.kind === "union" ? reader.types : [reader]) {
    const rank = rankOf(branch, writer);
    if (rank < bestRank) [best, bestRank] = [branch, rank];
  }
  if (!best) return `${describe(writer)} cannot be read as ${describe(reader)}`;
  const [wanted, written] = [meaningOf(best), meaningOf(writer)];
  if (wanted && written && wanted !== written) return `${written} cannot be read as ${wanted}`;
  return best;
}

/** How well a type matches: the lower, the better, and `Infinity` if it does not. */
function rankOf(reader: Schema, writer: Schema): number {
  if (reader.kind !== writer.kind) {
    return PROMOTIONS[writer.kind]?.includes(reader.kind) ? 3 : Infinity;
  }
  if (!isNamed(reader) || !isNamed(writer)) return 0;
  if (reader.kind === "fixed" && writer.kind === "fixed" && reader.size !== writer.size) {
    return Infinity;
  }
  if (reader.fullname === writer.fullname) return 0;
  if (reader.aliases.includes(writer.fullname)) return 1;
  return reader.name === writer.name ? 2 : Infinity;
}

/** What a type's logical type makes of its bytes. A UUID in a string is only that string. */
export function meaningOf(type: Schema): string | undefined {
  const { logicalType, scale } = type as Logical;
  if (type.kind === "string") return undefined;
  return logicalType === "decimal" ? `a decimal of scale ${scale}` : logicalType;
}

/** For each of the reader's fields, the writer's field that it reads, if there is one. */
export function sourcesOf(reader: RecordSchema, writer: RecordSchema): (FieldSchema | undefined)[] {
  const unclaimed = new Map(writer.fields.map((field) => [field.name, field]));
  const indexes = new Map(reader.fields.map(({ name }, index) => [name, index]));
  const sources = reader.fields.map(({ name }) => unclaimed.get(name));
  // An alias renames the writer's field, so a reader's field of the old name no longer has it.
  const lacking = [...sources.keys()].filter((index) => !sources[index]);
  for (const index of lacking) {
    const alias = reader.fields[index].aliases.find((name) => unclaimed.has(name));
    if (alias === undefined) continue;
    const source = unclaimed.get(alias);
    unclaimed.delete(alias);
    const namesake = indexes.get(alias);
    if (namesake !== undefined && sources[namesake] === source) {
      sources[namesake] = undefined;
      lacking.push(namesake);
    }
    sources[index] = source;
  }
  return sources;
}

/** A type as a message names it. */
export function describe(type: Schema): string {
  if (type.kind === "union") return `[${type.types.map(describe).join(", ")}]`;
  if (type.kind === "fixed") return `fixed ${type.fullname} of ${type.size} bytes`;
  return isNamed(type) ? `${type.kind} ${type.fullname}` : branchNameOf(type);
}
