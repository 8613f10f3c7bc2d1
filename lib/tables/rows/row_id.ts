// The ids of rows. Their bytes are a stored format, which `ColumnPurpose` describes.

import { Buffer } from "node:buffer";
import process from "node:process";
import type { Column } from "../view/types.ts";
import { scalarOf, underlyingOf } from "../view/storage.ts";

const NAMESPACE = Buffer.from("3f1c9a527b0e4d869c3550fa0a7e1d64", "hex");

/** The values of some key columns as a part of an id's name. Equal keys give equal texts. */
export function keyText(columns: readonly Column[], values: readonly unknown[]): string {
  return nameOf(...columns.map((column, index) => {
    const type = scalarOf(column);
    const logicalType = type.kind === "enum" ? undefined : type.logicalType;
    if (logicalType === "uuid") return (values[index] as string).toLowerCase();
    if (logicalType === "decimal") return values[index] as string;
    const underlying = underlyingOf(type, values[index]);
    return underlying instanceof Uint8Array
      ? Buffer.from(underlying).toString("hex")
      : String(underlying);
  }));
}

/** Texts as a part of an id's name, each after its length. */
export function nameOf(...texts: string[]): string {
  return texts.map((text) => `${Buffer.byteLength(text)}:${text}`).join("");
}

/** The version 5 UUID of a name. */
export function rowId(name: string): string {
  // Not imported, since every run of the command line would pay for loading it.
  const { createHash } = process.getBuiltinModule("node:crypto");
  const hex = createHash("sha1").update(NAMESPACE).update(name, "utf8").digest("hex");
  const variant = "89ab"[parseInt(hex[16], 16) & 3];
  const middle = `${hex.slice(8, 12)}-5${hex.slice(13, 16)}-${variant}${hex.slice(17, 20)}`;
  return `${hex.slice(0, 8)}-${middle}-${hex.slice(20, 32)}`;
}
