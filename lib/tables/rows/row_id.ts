// The ids of rows. Their bytes are a stored format, which `ColumnPurpose` describes.

import { Buffer } from "node:buffer";
import type { Column } from "../view/types.ts";
import { scalarOf, storageOf, underlyingOf } from "../view/storage.ts";
import type { Cells } from "./root_tables.ts";
import { idName } from "./runtime/row_ids.ts";

/** What gives the values of some key columns, at these slots of a row, as a part of an id's name. */
export function keyText(
  columns: readonly Column[],
  slots: readonly number[],
): (row: Cells) => string {
  const texts = columns.map(textOf);
  return (row) => {
    let text = "";
    for (let at = 0; at < slots.length; at++) text += idName(texts[at](row[slots[at]]));
    return text;
  };
}

function textOf(column: Column): (value: unknown) => string {
  const [type, storage] = [scalarOf(column), storageOf(column.type)];
  if (storage === "uuid") return (value) => (value as string).toLowerCase();
  if (["string", "decimal", "int", "long"].includes(storage)) return String;
  return (value) => {
    const underlying = underlyingOf(type, value);
    return underlying instanceof Uint8Array
      ? Buffer.from(underlying).toString("hex")
      : String(underlying);
  };
}

/** What gives random UUIDs of version 7, which sort in the order in which they were made. */
export function orderedIds(): () => string {
  // 48 bits of time, and then a count that may run over into them. The version's digit is left out.
  let last = 0n;
  return () => {
    const now = BigInt(Date.now()) << 12n;
    last = now > last ? now : last + 1n;
    const hex = last.toString(16).padStart(15, "0");
    return `${hex.slice(0, 8)}-${hex.slice(8, 12)}-7${hex.slice(12)}${
      crypto.randomUUID().slice(18)
    }`;
  };
}

/** For a `Map`: equal where two rows have the same values at these slots. */
export function identityOf(row: Cells, slots: readonly number[]): unknown {
  if (slots.length === 1) return primitiveOf(row[slots[0]]);
  return JSON.stringify(slots.map((slot) => String(primitiveOf(row[slot]))));
}

/** For a `Map`: equal where two values of a column are. */
export function primitiveOf(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  return value instanceof Date ? value.getTime() : value;
}
