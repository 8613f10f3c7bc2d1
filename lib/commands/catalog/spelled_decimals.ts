// In Avro's JSON a decimal is its bytes, so "1.5" is taken, and means 32230.93.

import { Buffer } from "node:buffer";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { decoder } from "../../evolution/decoder.ts";
import type { Schema } from "../../schema/types.ts";
import { UNDERLYING } from "../../values/binary/underlying.ts";
import { decimalOf } from "../../values/logical.ts";
import { branchOf, isTagged } from "../../values/values.ts";

const MOST_WARNINGS = 5;

/** Warnings of the first decimals in a valid body whose bytes are the text of a number. */
export function spelledDecimals(type: Schema, body: Uint8Array): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  const visit = (type: Schema, value: unknown, path: string): void => {
    if (warnings.length === MOST_WARNINGS) return;
    switch (type.kind) {
      case "record":
        return type.fields.forEach((field, index) =>
          visit(field.type, (value as unknown[])[index], `${path}${path && "."}${field.name}`)
        );
      case "array":
      case "map":
        return (value as Map<string | number, unknown>).forEach((item, key) =>
          visit(type.elementType, item, `${path}[${typeof key === "string" ? quote(key) : key}]`)
        );
      case "union": {
        const inner = isTagged(type) ? (value as { value: unknown } | null)?.value : value;
        return visit(type.types[branchOf(type, value)], inner, path);
      }
      case "bytes":
      case "fixed": {
        const bytes = value as Uint8Array;
        if (!type.logicalType?.endsWith("decimal") || bytes.length > 100) return;
        const text = Buffer.from(bytes).toString("latin1");
        if (!/^[-+]?(\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text)) return;
        const meaning = type.logicalType === "decimal"
          ? decimalOf(bytes, type.scale!)
          : "no number";
        warnings.push({
          severity: "warning",
          message: `The decimal ${quote(text)}${path && ` at ${path}`} means ${meaning}`,
          positions: [],
          hint:
            "In Avro's JSON, a decimal's characters are its bytes. With --plain, they are digits.",
        });
      }
    }
  };
  visit(type, decoder(type, type, UNDERLYING)(body, 0), "");
  return warnings;
}
