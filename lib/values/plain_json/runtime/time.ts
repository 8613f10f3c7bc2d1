// Times, timestamps and durations in ISO 8601. A second has 10^digits ticks, and none is rounded.

import type { Step } from "../../binary/runtime/cursor.ts";
import {
  dateText,
  daysOf,
  digitsOf,
  type Duration,
  type Judge,
} from "../../binary/runtime/logical.ts";
import { longFromJson, longToJson } from "./scalars.ts";

const SECONDS_A_DAY = 86_400;

const CLOCK = String.raw`([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d+))?)?`;
const OFFSET = String.raw`Z|([-+])([01]\d|2[0-3])(?::?([0-5]\d)(?::([0-5]\d))?)?`;
const TIME_TEXT = new RegExp(`^${CLOCK}$`);
const TIMESTAMP_TEXT = new RegExp(
  String.raw`^([-+]?\d{4,9}-\d\d-\d\d)[T ]${CLOCK}(${OFFSET})?$`,
  "i",
);
const DURATION_TEXT =
  /^P(?!$)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?!$)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d+))?S)?)?$/;

/** The ticks of a second. A power would be worked out each time. */
function ticksOf(digits: number): number {
  return digits === 3 ? 1e3 : digits === 6 ? 1e6 : 1e9;
}

/** A time of day. A value outside the day has no such text, and stays a number. */
export function timeToJson(ticks: bigint | number, digits: number): number | string {
  const perSecond = ticksOf(digits);
  if (ticks < 0 || ticks >= SECONDS_A_DAY * perSecond) return longToJson(ticks);
  const seconds = Math.floor(Number(ticks) / perSecond);
  const fraction = digitsOf(Number(ticks) - seconds * perSecond, digits);
  return digitsOf(seconds / 3600 | 0, 2) + ":" + digitsOf((seconds / 60 | 0) % 60, 2) + ":" +
    digitsOf(seconds % 60, 2) + "." + fraction;
}

/** The ticks of a time of day. */
export function timeFromJson(judge: Judge, json: unknown, digits: number, at?: Step): bigint {
  const perSecond = ticksOf(digits);
  const found = typeof json === "string" && TIME_TEXT.exec(json);
  if (found) {
    const fraction = fractionOf(judge, json, found[4], digits, at);
    return BigInt(secondsOf(found[1], found[2], found[3]) * perSecond + fraction);
  }
  const isOutside = Number(json) < 0 || Number(json) >= SECONDS_A_DAY * perSecond;
  if (isOutside) return longFromJson(judge, json, at);
  return judge.refuse('a time as a string, such as "09:30:00"', json, at);
}

function secondsOf(hours = "0", minutes = "0", seconds = "0"): number {
  return (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
}

function fractionOf(
  judge: Judge,
  json: unknown,
  text: string | undefined,
  digits: number,
  at?: Step,
): number {
  if (text === undefined) return 0;
  if (text.length > digits && /[^0]/.test(text.slice(digits))) {
    judge.refuse(`at most ${digits} digits after the seconds`, json, at);
  }
  return Number(text.slice(0, digits).padEnd(digits, "0"));
}

/** Ticks since 1970 as a timestamp. The zone is "Z", or nothing for a local one. */
export function timestampToJson(ticks: bigint | number, digits: number, zone: "Z" | ""): string {
  const perDay = SECONDS_A_DAY * ticksOf(digits);
  let days = typeof ticks === "number"
    ? (ticks - ticks % perDay) / perDay
    : Number(ticks / BigInt(perDay));
  let time = typeof ticks === "number" ? ticks % perDay : Number(ticks % BigInt(perDay));
  if (time < 0) {
    days--;
    time += perDay;
  }
  return dateText(days) + "T" + timeToJson(time, digits) + zone;
}

/** The ticks since 1970 of a timestamp. A local one has no offset, and any other must have one. */
export function timestampFromJson(
  judge: Judge,
  json: unknown,
  digits: number,
  zone: "Z" | "",
  at?: Step,
): bigint {
  const found = typeof json === "string" && TIMESTAMP_TEXT.exec(json);
  const days = found ? daysOf(found[1]!) : NaN;
  if (!found || Number.isNaN(days) || (found[6] === undefined) !== (zone === "")) {
    const kind = zone ? "a timestamp with Z or an offset" : "a local timestamp with no offset";
    judge.refuse(`${kind}, such as "2026-01-31T09:30:00${zone}"`, json, at);
  }
  const offset = (found[7] === "-" ? -1 : 1) * secondsOf(found[8], found[9], found[10]);
  const time = (secondsOf(found[2], found[3], found[4]) - offset) * ticksOf(digits) +
    fractionOf(judge, json, found[5], digits, at);
  const ticks = BigInt(days) * BigInt(SECONDS_A_DAY * ticksOf(digits)) + BigInt(time);
  if (BigInt.asIntN(64, ticks) === ticks) return ticks;
  return judge.refuse(`a timestamp that 64 bits can hold with ${digits} digits`, json, at);
}

/** A duration with its three parts, which cannot be turned into each other. */
export function durationToJson({ months, days, milliseconds }: Duration): string {
  return `P${months}M${days}DT${(milliseconds / 1000).toFixed(3)}S`;
}

/** A duration. A year is 12 months and a week 7 days, but hours never become days. */
export function durationFromJson(judge: Judge, json: unknown, at?: Step): Duration {
  const found = typeof json === "string" && DURATION_TEXT.exec(json);
  if (!found) judge.refuse('a duration as a string, such as "P1M2DT3.5S"', json, at);
  const part = (index: number) => Number(found[index] ?? 0);
  const duration = {
    months: 12 * part(1) + part(2),
    days: 7 * part(3) + part(4),
    milliseconds: 1000 * secondsOf(found[5], found[6], found[7]) +
      fractionOf(judge, json, found[8], 3, at),
  };
  if (Math.max(...Object.values(duration)) < 2 ** 32) return duration;
  return judge.refuse("a duration with fewer than 2^32 months, days and milliseconds", json, at);
}
