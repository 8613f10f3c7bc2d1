// The ids of rows. Their bytes are a stored format, which `ColumnPurpose` describes.

import { Buffer } from "node:buffer";
import process from "node:process";
import type { Column } from "../view/types.ts";
import { scalarOf, storageOf, underlyingOf } from "../view/storage.ts";
import type { Cells } from "./root_tables.ts";

const NAMESPACE = Buffer.from("3f1c9a527b0e4d869c3550fa0a7e1d64", "hex");
const HYPHEN = 45;

/** The namespace, and room for a usual name. */
const hashed = Buffer.concat([NAMESPACE, Buffer.alloc(1024)]);
const views: Uint8Array[] = [];
let hash: typeof import("node:crypto").hash | undefined;

/** What gives the values of some key columns, at these slots of a row, as a part of an id's name. */
export function keyText(
  columns: readonly Column[],
  slots: readonly number[],
): (row: Cells) => string {
  const texts = columns.map(textOf);
  return (row) => {
    let text = "";
    for (let at = 0; at < slots.length; at++) text += nameOf(texts[at](row[slots[at]]));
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

/** A text as a part of an id's name: after its length. */
export function nameOf(text: string): string {
  let isAscii = text.length <= 64;
  for (let at = 0; isAscii && at < text.length; at++) isAscii = text.charCodeAt(at) < 128;
  return `${isAscii ? text.length : Buffer.byteLength(text)}:${text}`;
}

/** The version 5 UUID of a name. */
export function rowId(name: string): string {
  // Not imported, since every run of the command line would pay for loading it.
  hash ??= process.getBuiltinModule("node:crypto").hash;
  if (3 * name.length > hashed.length - NAMESPACE.length) {
    return uuidOf(hash("sha1", Buffer.concat([NAMESPACE, Buffer.from(name)])));
  }
  const end = NAMESPACE.length + hashed.write(name, NAMESPACE.length);
  return uuidOf(hash("sha1", views[end] ??= hashed.subarray(0, end)));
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

const digits = new Array<number>(36).fill(HYPHEN);

/** In one piece: a string that is joined of slices keeps them all alive, and is slow to send. */
function uuidOf(hex: string): string {
  for (let from = 0, to = 0; from < 32; from++, to++) {
    if (from >= 8 && from <= 20 && (from & 3) === 0) to++;
    digits[to] = hex.charCodeAt(from);
  }
  digits[14] = "5".charCodeAt(0);
  digits[19] = "89ab".charCodeAt(parseInt(hex[16], 16) & 3);
  return String.fromCharCode.apply(null, digits);
}

/** For a `Map`: equal where two rows have the same values at these slots. */
export function identityOf(row: Cells, slots: readonly number[]): unknown {
  if (slots.length === 1) return primitiveOf(row[slots[0]]);
  return JSON.stringify(slots.map((slot) => String(primitiveOf(row[slot]))));
}

function primitiveOf(value: unknown): unknown {
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  return value instanceof Date ? value.getTime() : value;
}
