import { type RecordEntity, SofaError, takesNoBytes, type Type } from "@sofa/cli/template";

/** Python's parser takes 200 open brackets, some of which the code around a type or value needs. */
export const MOST_NESTED = 90;

/** So many branches have an index of one byte. */
const MOST_QUICK_BRANCHES = 64;

/** A reader allows 16 values of no width for each byte, and one byte may stand for two places. */
const EMPTY_PER_BYTE = 8;

/** Refuses a record whose types Python could not parse. */
export function checkNesting({ fields, schema }: RecordEntity): void {
  const deep = fields.find(({ type }) => levelsOf(type) > MOST_NESTED);
  if (!deep) return;
  throw new SofaError(
    `The type of ${schema.fullname}.${deep.name} is beyond Python's limit of ${MOST_NESTED} levels`,
    { hint: "Put some of its inner arrays, maps or unions into a record." },
  );
}

/**
 * Whether a record gets code of its own to write and read it. That code does not count values of no
 * width, so a record that could reach their limit is left to the careful code, which does. So is one
 * with an empty union, of which there is no value to give a type to.
 */
export function isQuick(record: RecordEntity): boolean {
  const types = record.fields.map(({ type }) => type);
  if (takesNoBytes(record)) return emptiesIn(record) <= EMPTY_PER_BYTE;
  const bytes = types.filter((type) => type.kind !== "record" && !takesNoBytes(type)).length;
  const empties = types.reduce((sum, type) => sum + emptiesIn(type), 0);
  return empties <= EMPTY_PER_BYTE * bytes && types.every(hasQuickParts);
}

function hasQuickParts(type: Type): boolean {
  if (type.kind === "array" && takesNoBytes(type.elementType)) return false;
  const parts = partsOf(type);
  if (type.kind === "union" && parts.length === 0) return false;
  return parts.length <= MOST_QUICK_BRANCHES &&
    parts.every((part) => emptiesIn(part) <= EMPTY_PER_BYTE && hasQuickParts(part));
}

/** How many values a type of no width stands for, as far as it is worth counting. */
function emptiesIn(type: Type): number {
  const found = takesNoBytes(type) ? [type] : [];
  for (const each of found) {
    if (found.length > EMPTY_PER_BYTE) return Infinity;
    if (each.kind === "record") { for (const field of each.fields) found.push(field.type); }
  }
  return found.length;
}

function levelsOf(type: Type): number {
  return partsOf(type).reduce((most, part) => Math.max(most, 1 + levelsOf(part)), 0);
}

function partsOf(type: Type): readonly Type[] {
  return type.kind === "union" ? type.types : "elementType" in type ? [type.elementType] : [];
}
