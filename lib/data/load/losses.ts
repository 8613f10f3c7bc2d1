import { fail } from "../../diagnostics/sofa_error.ts";
import { losses } from "../../evolution/compatibility.ts";
import type { IsExact } from "../../evolution/decoder.ts";
import type { Schema } from "../../schema/types.ts";
import { bullets } from "../messages/fit.ts";

/** How the records of one schema become those of another. */
export interface Passage {
  readonly writer: Schema;
  readonly reader: Schema;
  readonly isExact: IsExact;
  /** How to keep what the reader has no place for. */
  readonly advice: string;
}

/**
 * Refuses the fields of a file that the reader has no place for, unless they are allowed to go: by
 * their full names, by the end of those, or all by `*`. `advice` says how to keep them.
 */
export function passage(
  file: string,
  [writer, reader]: readonly [Schema, Schema],
  allowed: readonly string[],
  advice: string,
): Passage {
  const isExact: IsExact = (field) =>
    !allowed.some((name) => name === "*" || `.${field}`.endsWith(`.${name}`));
  const certain = losses(reader, writer).filter(({ field, isPartial }) =>
    !isPartial && isExact(field)
  );
  if (certain.length > 0) {
    const fields = [...new Set(certain.map(({ field }) => field))];
    const subject = fields.length > 1 ? `${fields.length} fields` : fields[0];
    // No flag makes Avro read a value in another unit or scale.
    const waysOn = certain.some(({ reason }) => reason.includes("cannot be read as"))
      ? [
        'To convert such values, load the JSON that "sofa cat" prints of the file.',
        'For tables in the new unit or scale, load that of "sofa dump" into a new database.',
      ]
      : [advice, `To go ahead all the same, add --allow-loss ${fields.join(",")}`];
    fail(`The tables cannot keep ${subject} of ${file}`, {
      hint: [
        bullets(certain.map(({ field, reason }) => `${field}: ${reason}`)),
        ...waysOn,
      ].join("\n"),
    });
  }
  return { writer, reader, isExact, advice };
}
