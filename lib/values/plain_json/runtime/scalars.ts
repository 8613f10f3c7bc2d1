// Numbers and bytes in plain JSON. Each function that reads takes a parsed JSON value.

import type { Step } from "../../binary/runtime/cursor.ts";
import type { Judge } from "../../binary/runtime/logical.ts";

/** A float or a double in JSON. */
export type JsonNumber = number | "NaN" | "Infinity" | "-Infinity" | "-0";

/** A long as a number, or as its digits where a number would be rounded. */
export function longToJson(value: bigint | number): number | string {
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

/** A long from a number or from its digits. A larger number than 2^53 may have been rounded. */
export function longFromJson(judge: Judge, json: unknown, at?: Step): bigint {
  if (Number.isSafeInteger(json)) return BigInt(json as number);
  if (typeof json === "bigint" || (typeof json === "string" && /^-?\d{1,19}$/.test(json))) {
    if (BigInt.asIntN(64, BigInt(json)) === BigInt(json)) return BigInt(json);
  }
  return judge.refuse("a long of 64 bits, as a safe integer or as digits in a string", json, at);
}

/** A double as a number, or as a string where JSON has no number for it. */
export function doubleToJson(value: number): number | string {
  return Object.is(value, -0) ? "-0" : Number.isFinite(value) ? value : String(value);
}

/** The same for a float. */
export function floatToJson(value: number): number | string {
  return doubleToJson(shortestFloat(Math.fround(value)));
}

/** The number with the fewest digits that is still this float: 0.1, not 0.10000000149011612. */
export function shortestFloat(float: number): number {
  // Every number of six digits has a float of its own, except among the very smallest.
  for (let digits = Math.abs(float) < 1.2e-38 ? 1 : 6; digits < 10 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}

/** A double from a number, or from one of the four strings. */
export function doubleFromJson(judge: Judge, json: unknown, at?: Step): number {
  if (typeof json === "number") return json;
  if (typeof json === "string" && /^(?:NaN|-?Infinity|-0)$/.test(json)) return Number(json);
  return judge.refuse('a number, or "NaN", "Infinity", "-Infinity" or "-0"', json, at);
}

/** The nearest float. No number becomes infinite, or zero. */
export function floatFromJson(judge: Judge, json: unknown, at?: Step): number {
  const double = doubleFromJson(judge, json, at);
  const float = Math.fround(double);
  if (Object.is(float, double) || (float !== 0 && Number.isFinite(float))) return float;
  return judge.refuse("a number that a float can hold", json, at);
}

/** Bytes in base64, with padding. */
export function bytesToJson(bytes: Uint8Array): string {
  let binary = "";
  for (let start = 0; start < bytes.length; start += 4096) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 4096));
  }
  return btoa(binary);
}

/** Bytes from base64 in either alphabet, with or without padding. */
export function bytesFromJson(judge: Judge, json: unknown, at?: Step): Uint8Array {
  const wrong = (): never => judge.refuse("bytes as a string in base64", json, at);
  if (typeof json !== "string" || /[^\w+/=-]/.test(json)) return wrong();
  const text = json.replaceAll("-", "+").replaceAll("_", "/");
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    return wrong();
  }
  // Bits that are left over would be dropped. They mostly mean that this is ordinary text.
  const rest = binary.length % 3;
  if (
    rest > 0 && !btoa(binary.slice(-rest)).startsWith(text.slice((binary.length - rest) / 3 * 4))
  ) {
    wrong();
  }
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
