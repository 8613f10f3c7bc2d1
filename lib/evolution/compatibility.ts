import type { ArraySchema, EnumSchema, Logical, RecordSchema, Schema } from "../schema/types.ts";
import { describe, meaningOf, NO_DEFAULT, readerOf, sourcesOf } from "./resolution.ts";

/** One reason why a schema cannot read another. */
export interface Incompatibility {
  /** The field with its record's full name: `shop.Order.total`. In a value, its path. */
  readonly field: string;
  /** What is wrong with it. */
  readonly reason: string;
}

/** Why a reader cannot read every value of a writer. It is empty if it can. */
export function incompatibilities(reader: Schema, writer: Schema): Incompatibility[] {
  return compare(reader, writer, (wanted, written) => {
    if (written.kind === "enum") return lackingSymbols(wanted as EnumSchema, written);
    const [{ precision: room }, { precision: digits }] = [wanted, written] as Logical[];
    if (room && digits && room < digits) return `${digits} digits do not fit a decimal of ${room}`;
  });
}

/** Where two schemas of one fingerprint make different things of the same bytes. */
export function changedMeanings(next: Schema, earlier: Schema): Incompatibility[] {
  return compare(next, earlier, (wanted, written) => {
    if (meaningOf(wanted) === meaningOf(written)) return undefined;
    const [from, to] = [written, wanted].map((type) => meaningOf(type) ?? describe(type));
    return `${from} would be read as ${to}`;
  });
}

function lackingSymbols(reader: EnumSchema, writer: EnumSchema): string | undefined {
  const known = new Set(reader.symbols);
  const lacking = writer.symbols.filter((symbol) => !known.has(symbol));
  if (lacking.length === 0 || reader.default !== undefined) return undefined;
  return `the reader's ${reader.fullname} lacks ${lacking.join(", ")}, and has no default symbol`;
}

/** Pairs two schemas' types as a decoder does, and lets `check` object to each pair that matches. */
function compare(
  reader: Schema,
  writer: Schema,
  check: (reader: Schema, writer: Schema) => string | undefined,
): Incompatibility[] {
  const found: Incompatibility[] = [];
  const seen = new Set<string>();
  const pending: [Schema, Schema, string][] = [
    [reader, writer, "fullname" in reader ? reader.fullname : reader.kind],
  ];
  for (const [wanted, written, field] of pending) {
    if (written.kind === "union") {
      for (const branch of written.types) pending.push([wanted, branch, field]);
      continue;
    }
    const type = readerOf(wanted, written);
    const reason = typeof type === "string" ? type : check(type, written);
    if (reason) found.push({ field, reason });
    else if (written.kind === "array" || written.kind === "map") {
      pending.push([(type as ArraySchema).elementType, written.elementType, field]);
    } else if (written.kind === "record") {
      const record = type as RecordSchema;
      const pair = `${record.fullname} ${written.fullname}`;
      if (seen.has(pair)) continue;
      seen.add(pair);
      sourcesOf(record, written).forEach((source, index) => {
        const own = record.fields[index];
        const name = `${record.fullname}.${own.name}`;
        if (source) pending.push([own.type, source.type, name]);
        else if (own.default === undefined) found.push({ field: name, reason: NO_DEFAULT });
      });
    }
  }
  return found;
}
