// What goes wrong when one type reads another, without looking into the records that they name.

import type { Effect } from "../diagnostics/diagnostic.ts";
import { isNamed } from "../schema/names.ts";
import type { ArraySchema, EnumSchema, Logical, NamedSchema, Schema } from "../schema/types.ts";
import { branchFor, describe, meaningOf, readerOf } from "./resolution.ts";

/** What happens to some values, and why. */
export interface Problem {
  /** What happens. */
  readonly effect: Effect;
  /** Why, in words. */
  readonly reason: string;
  /** Set if Avro calls the change compatible and no bytes get another meaning. */
  readonly tolerated?: true;
  /** Where bytes get another meaning: the writer's logical type, and the reader's. */
  readonly meanings?: readonly [written: Logical, wanted: Logical];
}

/** Promotions that do not hold every value. */
const INEXACT: ReadonlyMap<string, Problem> = new Map<string, Problem>([
  ...["int float", "long float", "long double"].map((pair): [string, Problem] => [pair, {
    effect: "lost",
    reason: `a large ${pair.replace(" ", " is rounded to fit a ")}`,
    tolerated: true,
  }]),
  ["bytes string", {
    effect: "unreadable",
    reason: "bytes that are not UTF-8 cannot be read as a string",
    tolerated: true,
  }],
]);

/** The problems of reading one type as another. Each pair of named types goes to `meet` instead. */
export function typeProblems(
  reader: Schema,
  writer: Schema,
  meet: (reader: NamedSchema, writer: NamedSchema) => readonly Problem[],
): Problem[] {
  const found: Problem[] = [];
  const pending = [[reader, writer]];
  for (const [wanted, written] of pending) {
    if (written.kind === "union") {
      for (const branch of written.types) pending.push([wanted, branch]);
      continue;
    }
    const type = branchFor(wanted, written);
    if (!type) found.push({ effect: "unreadable", reason: readerOf(wanted, written) as string });
    else if (isNamed(written)) found.push(...meet(type as NamedSchema, written));
    else if ("elementType" in written) {
      pending.push([(type as ArraySchema).elementType, written.elementType]);
    } else found.push(...valueProblems(type, written));
  }
  return found;
}

/** The problems of two primitive, fixed or enum types that Avro pairs. */
export function valueProblems(reader: Schema, writer: Schema): Problem[] {
  if (writer.kind === "enum") return symbolProblems(reader as EnumSchema, writer);
  const [wanted, written] = [meaningOf(reader), meaningOf(writer)];
  if (wanted !== written) {
    const refusal = readerOf(reader, writer);
    const reason = typeof refusal === "string"
      ? refusal
      : `${written ?? describe(writer)} would be read as ${wanted ?? describe(reader)}`;
    return [{ effect: "misread", reason, meanings: [logicalOf(writer), logicalOf(reader)] }];
  }
  const [{ precision: room }, { precision: digits }] = [reader, writer] as Logical[];
  if (room && digits && room < digits) {
    return [{ effect: "unreadable", reason: `${digits} digits do not fit a decimal of ${room}` }];
  }
  const inexact = INEXACT.get(`${writer.kind} ${reader.kind}`);
  return inexact ? [inexact] : [];
}

function logicalOf(type: Schema): Logical {
  const { logicalType, scale } = type as Logical;
  return meaningOf(type) ? { logicalType, scale } : {};
}

function symbolProblems(reader: EnumSchema, writer: EnumSchema): Problem[] {
  const known = new Set(reader.symbols);
  const lacking = writer.symbols.filter((symbol) => !known.has(symbol)).join(", ");
  if (!lacking) return [];
  const lacks = `the reader's ${reader.fullname} lacks ${lacking}`;
  return reader.default === undefined
    ? [{ effect: "unreadable", reason: `${lacks}, and has no default symbol` }]
    : [{ effect: "lost", reason: `${lacks}, and reads ${reader.default}`, tolerated: true }];
}
