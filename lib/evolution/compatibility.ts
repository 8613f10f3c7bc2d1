// Whether one schema reads another, with all the types that it leads to.

import type { NamedSchema, RecordSchema, Schema } from "../schema/types.ts";
import { type Problem, typeProblems, valueProblems } from "./problems.ts";
import { NO_DEFAULT, sourcesOf } from "./resolution.ts";

/** One reason why a schema cannot read another. */
export interface Incompatibility {
  /** The field with its record's full name: `shop.Order.total`. In a value, its path. */
  readonly field: string;
  /** What is wrong with it. */
  readonly reason: string;
}

/** Why a reader cannot read every value of a writer as it was meant. It is empty if it can. */
export function incompatibilities(reader: Schema, writer: Schema): Incompatibility[] {
  return problemsOf(reader, writer, false).filter(({ tolerated }) => !tolerated).map(bare);
}

/** Where two schemas of one fingerprint make different things of the same bytes. */
export function changedMeanings(next: Schema, earlier: Schema): Incompatibility[] {
  return problemsOf(next, earlier, true).filter(({ effect }) => effect === "misread").map(bare);
}

/** Something of a writer's values that a reader does not keep. */
export interface Loss extends Incompatibility {
  /** Whether it is only some values, which an exact `valueReader` refuses as it meets them. */
  readonly isPartial: boolean;
}

/** The writer's fields that a reader drops, rounds or gives another meaning. */
export function losses(reader: Schema, writer: Schema): Loss[] {
  return problemsOf(reader, writer, false)
    .filter(({ effect }) => effect === "lost" || effect === "misread")
    .map(({ field, reason, effect }) => (
      { field, reason, isPartial: effect === "lost" && reason !== DROPPED }
    ));
}

const DROPPED = "there is no such field to read it";

function bare({ field, reason }: Incompatibility): Incompatibility {
  return { field, reason };
}

/** Pairs two schemas' types as a decoder does. Twins have one fingerprint, so no field may move. */
function problemsOf(reader: Schema, writer: Schema, twins: boolean): (Problem & Incompatibility)[] {
  const found: (Problem & Incompatibility)[] = [];
  const seen = new Set<string>();
  const pending: [Schema, Schema, string][] = [
    [reader, writer, "fullname" in reader ? reader.fullname : reader.kind],
  ];

  function meet(wanted: NamedSchema, written: NamedSchema): Problem[] {
    if (written.kind !== "record") return valueProblems(wanted, written);
    const pair = `${wanted.fullname} ${written.fullname}`;
    if (seen.has(pair)) return [];
    seen.add(pair);
    const sources = sourcesOf(wanted as RecordSchema, written);
    const taken = new Set(sources);
    for (const { name } of written.fields.filter((field) => !taken.has(field))) {
      const field = `${written.fullname}.${name}`;
      found.push({ field, effect: "lost", reason: DROPPED, tolerated: true });
    }
    sources.forEach((source, index) => {
      const own = (wanted as RecordSchema).fields[index];
      const field = `${wanted.fullname}.${own.name}`;
      if (twins && source && source.name !== own.name) {
        const reason = `its alias takes the data of ${source.name}, and the bytes do not show that`;
        found.push({ field, effect: "misread", reason });
      } else if (source) pending.push([own.type, source.type, field]);
      else if (own.default === undefined) {
        found.push({ field, effect: "unreadable", reason: NO_DEFAULT });
      }
    });
    return [];
  }

  for (const [wanted, written, field] of pending) {
    for (const problem of typeProblems(wanted, written, meet)) found.push({ ...problem, field });
  }
  return found;
}
