// Decimals: strings in JavaScript, and in Avro an unscaled integer in two's complement.

import { Buffer } from "node:buffer";
import { refuse, ValueError } from "./value_error.ts";

/** A larger scale is written as an exponent, so that a few bytes never become a huge string. */
const MOST_PLAIN_SCALE = 1000;

/** Larger integers than some runtimes can hold. */
const MOST_DIGITS = 100_000;

/** The text of a `decimal`, with exactly `scale` digits after the point. */
export function decimalOf(bytes: Uint8Array, scale: number): string {
  if (bytes.length > MOST_DIGITS / 2) {
    throw new ValueError(`this is beyond the limit of ${MOST_DIGITS} digits in a decimal`);
  }
  const unsigned = BigInt(`0x0${Buffer.from(bytes).toString("hex")}`);
  const unscaled = BigInt.asIntN(8 * bytes.length, unsigned);
  if (scale === 0) return String(unscaled);
  if (scale < 0) return `${unscaled}E+${-scale}`;
  if (scale > MOST_PLAIN_SCALE) return `${unscaled}E-${scale}`;
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** The bytes of a `decimal`; `size` of them for a fixed type. Nothing is rounded. */
export function decimalBytes(
  value: unknown,
  precision: number,
  scale: number,
  size?: number,
): Uint8Array {
  const given = parse(value);
  let digits = given.digits.replace(/^0+/, "");
  const shift = digits === "" ? 0 : scale - given.scale;
  if (shift < 0 && /[^0]/.test(digits.slice(shift))) {
    refuse(`a decimal with at most ${scale} digits after the point`, value);
  }
  if (digits.length + shift > Math.min(precision, MOST_DIGITS)) {
    refuse(`a decimal of at most ${precision} digits, ${scale} of them after the point`, value);
  }
  digits = shift < 0 ? digits.slice(0, shift) : digits + "0".repeat(shift);
  return twosComplement(BigInt(`${given.sign}0${digits}`), size);
}

/** The text of a `big-decimal`, which holds Avro `bytes` and then its scale as an Avro `int`. */
export function bigDecimalOf(bytes: Uint8Array): string {
  let position = 0;
  const damaged = (): never => refuse("the bytes of a big-decimal", bytes);
  const int = (): number => {
    for (let zigzag = 0, shift = 0; shift < 35 && position < bytes.length; shift += 7) {
      zigzag |= (bytes[position] & 0x7f) << shift;
      if (bytes[position++] < 0x80) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
    return damaged();
  };
  const length = int();
  if (length < 0) damaged();
  const unscaled = bytes.subarray(position, position += length);
  const scale = int();
  return position === bytes.length ? decimalOf(unscaled, scale) : damaged();
}

/** The bytes of a `big-decimal`, with the scale that its text has. */
export function bigDecimalBytes(value: unknown): Uint8Array {
  const { sign, digits, scale } = parse(value);
  const unscaled = twosComplement(BigInt(sign + digits));
  return Uint8Array.from([...varint(unscaled.length), ...unscaled, ...varint(scale)]);
}

function parse(value: unknown): { sign: string; digits: string; scale: number } {
  const match = typeof value === "string" && value.length <= MOST_DIGITS &&
    /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([-+]?\d{1,10}))?$/.exec(value);
  const [, sign, whole, fraction = "", exponent = "0"] = match || [];
  const scale = fraction.length - Number(exponent);
  if (!match || (scale | 0) !== scale) refuse('a decimal as a string, such as "12.50"', value);
  return { sign: sign!, digits: whole + fraction, scale };
}

function twosComplement(value: bigint, size?: number): Uint8Array {
  const magnitude = value < 0n ? ~value : value;
  const length = size ?? (magnitude.toString(2).length >> 3) + 1;
  const hex = BigInt.asUintN(8 * length, value).toString(16).padStart(2 * length, "0");
  return new Uint8Array(Buffer.from(hex, "hex"));
}

function varint(value: number): number[] {
  const bytes = [];
  let zigzag = ((value << 1) ^ (value >> 31)) >>> 0;
  for (; zigzag >= 0x80; zigzag >>>= 7) bytes.push(zigzag & 0x7f | 0x80);
  return [...bytes, zigzag];
}
