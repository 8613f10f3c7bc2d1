// Defaults that are valid, but surely not what their author meant.

import { type Diagnostic, diagnostic } from "../diagnostics/diagnostic.ts";
import { quote } from "../diagnostics/suggest.ts";
import type { StringNode } from "./json_node.ts";
import type { DefaultValue, Logical } from "./types.ts";

/** A decimal's default that is written as a number's text, although Avro takes it as bytes. */
export interface MisspeltDecimal {
  /** The text in the schema: `0.00`. */
  readonly written: string;
  /** The number that its bytes are: `8083333.60`. */
  readonly means: string;
}

type DecimalType = Logical & { readonly size?: number };

/** Also with a decimal comma, or with an exponent, as Java prints a zero: `0E-8`. */
const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:[.,](\d*))?(?:e([+-]?\d{1,3}))?$/i;
const ESCAPED_TWICE = /^(?:\\u00[\da-f]{2})+$/i;
/** No misspelt number is longer, and no scale in use is larger. */
const MOST_DIGITS = 1000;

const misspelt = new WeakMap<Uint8Array, MisspeltDecimal>();

/** The first misspelt decimal in a field's `default`, or in any part of it. */
export function misspeltDecimalIn(value: DefaultValue | undefined): MisspeltDecimal | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (value instanceof Uint8Array) return misspelt.get(value);
  for (const part of value instanceof Map ? value.values() : Object.values(value)) {
    const found = misspeltDecimalIn(part);
    if (found) return found;
  }
}

/** A warning if the `bytes` of a decimal's default are a text that stands for another number. */
export function doubtDecimal(
  node: StringNode,
  bytes: Uint8Array,
  type: DecimalType,
): Diagnostic | undefined {
  const { value: written, source, offset, length } = node;
  const { scale = 0 } = type;
  if (written.length > MOST_DIGITS || scale > MOST_DIGITS) return undefined;
  const isEscapedTwice = ESCAPED_TWICE.test(written);
  // Whoever writes "\u0032" for "2" knows that these are bytes.
  const isDeliberate = source.text.slice(offset, offset + length).includes("\\u");
  if (!isEscapedTwice && (isDeliberate || !NUMBER.test(written))) return undefined;

  // These bytes are ASCII, so the number is positive.
  const digits = String(bytes.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n))
    .padStart(scale + 1, "0");
  const means = scale > 0 ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits;
  misspelt.set(bytes, { written, means });
  const advice = isEscapedTwice
    ? `Write "${written}", with single backslashes.`
    : decimalAdvice(written, type) ?? `This type cannot hold ${written}.`;
  return diagnostic("warning", `The default ${quote(written)} of this decimal means ${means}`, {
    at: node,
    hint: `Avro takes each character as a byte of the unscaled number. ${advice}\n` +
      `If you do mean ${means}, write ${escaped(bytes)}.`,
  });
}

/** The warning for `"null"` as the default of a text that can be null. */
export function doubtNull(node: StringNode): Diagnostic {
  return diagnostic("warning", 'The default "null" is a word of four letters, not null', {
    at: node,
    hint: "For no value, write null without quotes.",
  });
}

/** A sentence on how a default spells this number, if the type can hold it. */
export function decimalAdvice(
  number: string,
  { precision = 0, scale = 0, size }: DecimalType,
): string | undefined {
  const [, sign, whole, decimals = "", exponent = "0"] =
    NUMBER.exec(number.slice(0, MOST_DIGITS)) ?? [];
  if (sign === undefined || Math.max(scale, size ?? 0) > MOST_DIGITS) return undefined;
  // "1,000" is one or a thousand.
  if (/,\d{3}$/.test(number)) return "Write the number's bytes in its place.";
  const digits = whole + decimals;
  const kept = Math.max(0, whole.length + Number(exponent) + scale);
  if (/[^0]/.test(digits.slice(kept))) return undefined;
  const unscaled = BigInt(`${sign}0${digits.slice(0, kept).padEnd(kept, "0")}`);
  if (String(unscaled).replace("-", "").length > precision) return undefined;
  let length = size ?? 1;
  while (BigInt.asIntN(8 * length, unscaled) !== unscaled) length++;
  const bytes = Uint8Array.from(
    { length },
    (_, index) => Number(BigInt.asUintN(8, unscaled >> BigInt(8 * (length - 1 - index)))),
  );
  return `For ${number}, write ${escaped(bytes)}.`;
}

function escaped(bytes: Uint8Array): string {
  return `"${[...bytes].map((byte) => `\\u${byte.toString(16).padStart(4, "0")}`).join("")}"`;
}
