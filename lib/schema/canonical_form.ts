import { isNamed } from "./names.ts";
import type { Schema } from "./types.ts";

/** A schema's Parsing Canonical Form: only what decides how its values are laid out in bytes. */
export function canonicalForm(schema: Schema): string {
  const defined = new Set<string>();
  // A chain of references nests as deep as it is long, which a call stack would not hold.
  const pending: (string | Schema)[] = [schema];
  let text = "";
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "string") text += next;
    else if (isNamed(next) && defined.has(next.fullname)) text += `"${next.fullname}"`;
    else {
      if (isNamed(next)) defined.add(next.fullname);
      for (const piece of piecesOf(next).reverse()) pending.push(piece);
    }
  }
  return text;
}

function piecesOf(type: Schema): (string | Schema)[] {
  const head = isNamed(type) ? `{"name":"${type.fullname}","type":"${type.kind}"` : "";
  switch (type.kind) {
    case "array":
      return ['{"type":"array","items":', type.elementType, "}"];
    case "map":
      return ['{"type":"map","values":', type.elementType, "}"];
    case "union":
      return ["[", ...type.types.flatMap((branch, index) => [index ? "," : "", branch]), "]"];
    case "record": {
      const fields = type.fields.flatMap((field, index) => [
        `${index ? "," : ""}{"name":"${field.name}","type":`,
        field.type,
        "}",
      ]);
      return [`${head},"fields":[`, ...fields, "]}"];
    }
    case "enum":
      return [`${head},"symbols":${JSON.stringify(type.symbols)}}`];
    case "fixed":
      return [`${head},"size":${type.size}}`];
    default:
      return [`"${type.kind}"`];
  }
}

const EMPTY = 0xc15d213aa4d7a795n;
let table: BigUint64Array | undefined;

/** The CRC-64-AVRO fingerprint of a schema's canonical form, unsigned. */
export function fingerprint(schema: Schema): bigint {
  table ??= BigUint64Array.from({ length: 256 }, (_, byte) => {
    let entry = BigInt(byte);
    for (let bit = 0; bit < 8; bit++) entry = (entry >> 1n) ^ (entry & 1n ? EMPTY : 0n);
    return entry;
  });
  let crc = EMPTY;
  for (const byte of new TextEncoder().encode(canonicalForm(schema))) {
    crc = (crc >> 8n) ^ table[Number(crc & 0xffn) ^ byte];
  }
  return crc;
}
