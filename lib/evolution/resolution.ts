// The rules by which a reader's schema reads a writer's. Decoding and verdicts both follow them.

import { branchNameOf, isNamed } from "../schema/names.ts";
import type { EnumSchema, FieldSchema, Logical, RecordSchema, Schema } from "../schema/types.ts";
import { matchFields } from "./match_fields.ts";
import { nameRank } from "./match_types.ts";

const PROMOTIONS: ReadonlyMap<string, readonly string[]> = new Map([
  ["int", ["long", "float", "double"]],
  ["long", ["float", "double"]],
  ["float", ["double"]],
  ["string", ["bytes"]],
  ["bytes", ["string"]],
]);

/** Why a reader's field that the writer lacks cannot be read. */
export const NO_DEFAULT = "the writer has no such field, and the reader gives it no default";

/**
 * Whether Avro reads a value of one primitive type as another.
 *
 * ```ts
 * import { promotes } from "@sofa/cli/template";
 * import { ok } from "node:assert";
 *
 * ok(promotes("int", "long") && !promotes("long", "int"));
 * ```
 */
export function promotes(written: string, wanted: string): boolean {
  return PROMOTIONS.get(written)?.includes(wanted) === true;
}

/** The reader's type, or the branch of it, that reads a writer's type; or why there is none. */
export function readerOf(reader: Schema, writer: Schema): Schema | string {
  const best = branchFor(reader, writer);
  if (!best) return `${describe(writer)} cannot be read as ${describe(reader)}`;
  const [wanted, written] = [meaningOf(best), meaningOf(writer)];
  // A number or bytes may gain or lose a meaning and stay what they are. A text may not.
  const isText = best.kind === "string" || writer.kind === "string";
  if (wanted === written || !(isText || (wanted && written))) return best;
  return `${written ?? describe(writer)} cannot be read as ${wanted ?? describe(best)}`;
}

/** The reader's type, or the branch of it, that Avro picks for a writer's, whatever they mean. */
export function branchFor(reader: Schema, writer: Schema): Schema | undefined {
  // As in Avro's Java library, the same type wins over an earlier branch that it promotes to.
  let best: Schema | undefined;
  let bestRank = Infinity;
  for (const branch of reader.kind === "union" ? reader.types : [reader]) {
    const rank = rankOf(branch, writer);
    if (rank < bestRank) [best, bestRank] = [branch, rank];
  }
  return best;
}

/** How well a type matches: the lower, the better, and `Infinity` if it does not. */
function rankOf(reader: Schema, writer: Schema): number {
  if (reader.kind !== writer.kind) return promotes(writer.kind, reader.kind) ? 1 : Infinity;
  if (!isNamed(reader) || !isNamed(writer)) return 0;
  if (reader.kind === "fixed" && writer.kind === "fixed" && reader.size !== writer.size) {
    return Infinity;
  }
  return nameRank(reader, writer.fullname) ?? Infinity;
}

/** What a type's logical type makes of its bytes. A UUID in a string is only that string. */
export function meaningOf(type: Schema): string | undefined {
  const { logicalType, scale } = type as Logical;
  if (type.kind === "string") return undefined;
  return logicalType === "decimal" ? `a decimal of scale ${scale}` : logicalType;
}

/** For each of the reader's fields, the writer's field that it reads, if there is one. */
export function sourcesOf(reader: RecordSchema, writer: RecordSchema): (FieldSchema | undefined)[] {
  if (reader === writer) return [...reader.fields];
  const sources = matchFields(writer.fields, reader.fields);
  return reader.fields.map((field) => sources.get(field));
}

/** For each of the writer's symbols, the reader's symbol that it is read as, if there is one. */
export function symbolsOf(reader: EnumSchema, writer: EnumSchema): (string | undefined)[] {
  const known = new Set(reader.symbols);
  return writer.symbols.map((symbol) => known.has(symbol) ? symbol : reader.default);
}

/** A type as a message names it. */
export function describe(type: Schema): string {
  if (type.kind === "union") return `[${type.types.map(describe).join(", ")}]`;
  if (type.kind === "fixed") return `fixed ${type.fullname} of ${type.size} bytes`;
  return isNamed(type) ? `${type.kind} ${type.fullname}` : branchNameOf(type);
}
