// Dates, times and durations from any database or driver, since `fromRows` is told no dialect.

import { DATE, type Duration, SECONDS_A_DAY } from "../dialects/time_forms.ts";
import { refuse } from "../../values/value_error.ts";
import { isObject } from "../../values/values.ts";

const DAY = String.raw`([-+]?\d{4,7})-(\d\d)-(\d\d)`;
const TIME = String.raw`(\d+):([0-5]\d):([0-5]\d)(?:\.(\d{1,9}))?`;
const ZONE = String.raw`(Z|[-+]\d\d(?::\d\d){0,2})`;
const DATE_TEXT = new RegExp(`^${DAY}( BC)?$`);
const TIME_TEXT = new RegExp(`^${TIME}$`);
const TIMESTAMP_TEXT = new RegExp(`^(${DAY})[T ](${TIME})${ZONE}?( BC)?$`);
const INTERVAL_TEXT = /^(?:(\d+) years? ?)?(?:(\d+) mons? ?)?(?:(\d+) days? ?)?([\d:.]+)?$/;
const ISO_DURATION =
  /^P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/;

/** The days since 1970 of a date in any dialect, or of a driver's `Date` at midnight. */
export function parseDate(value: unknown): number {
  if (value instanceof Date) {
    // Some drivers give midnight in UTC, and others midnight in the local zone.
    const utc = value.getTime() / 86_400_000;
    if (Number.isInteger(utc)) return utc;
    if (new Date(value).setHours(0, 0, 0, 0) !== value.getTime()) refuse("a date", value);
    const day = new Date(0).setUTCFullYear(value.getFullYear(), value.getMonth(), value.getDate());
    return day / 86_400_000;
  }
  const [, digits, month, day, bc] = DATE_TEXT.exec(String(value)) ?? refuse("a date", value);
  const year = bc ? 1 - Number(digits) : Number(digits);
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  const iso = `${sign}${String(Math.abs(year)).padStart(sign ? 6 : 4, "0")}-${month}-${day}`;
  return DATE.toUnderlying(iso) as number;
}

/** The ticks of a time. More digits than a tick has are refused, not rounded. */
export function parseTime(text: string, digits: number): bigint {
  const [, hours, minutes, seconds, fraction = ""] = TIME_TEXT.exec(text) ?? refuse("a time", text);
  if (/[^0]/.test(fraction.slice(digits))) refuse(`at most ${digits} digits of a second`, text);
  const whole = (BigInt(hours) * 60n + BigInt(minutes)) * 60n + BigInt(seconds);
  return BigInt(whole + fraction.slice(0, digits).padEnd(digits, "0"));
}

/** The ticks since 1970 of a timestamp. One with no zone is in UTC. */
export function parseTimestamp(text: string, digits: number): bigint {
  const found = TIMESTAMP_TEXT.exec(text) ?? refuse("a timestamp", text);
  const [day, time, zone = "Z", bc = ""] = [found[1], found[5], found[10], found[11]];
  const [hours, minutes = 0, seconds = 0] = zone.slice(1).split(":").map(Number);
  const offset = (zone[0] === "-" ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
  const midnight = BigInt(parseDate(day + bc)) * SECONDS_A_DAY - BigInt(offset);
  return midnight * 10n ** BigInt(digits) + parseTime(time, digits);
}

/** A duration, from ISO 8601, from PostgreSQL's own text, or from a driver's object of parts. */
export function parseDuration(value: unknown): Duration {
  let parts: unknown[];
  if (isObject(value)) {
    const names = ["years", "months", "days", "hours", "minutes", "seconds", "milliseconds"];
    parts = names.map((name) => value[name]);
  } else if (String(value).startsWith("P")) {
    parts = (ISO_DURATION.exec(String(value)) ?? refuse("a duration", value)).slice(1);
    parts.push(parseTime(`0:00:00${String(parts[5] ?? "").replace(/^\d*/, "")}`, 3));
    parts[5] = Math.floor(Number(parts[5] ?? 0));
  } else {
    const found = INTERVAL_TEXT.exec(String(value)) ?? refuse("a duration", value);
    parts = [...found.slice(1, 4), 0, 0, 0, found[4] && parseTime(found[4], 3)];
  }
  const [years, months, days, hours, minutes, seconds, rest = 0] = parts.map((n) => Number(n ?? 0));
  const milliseconds = ((hours * 60 + minutes) * 60 + seconds) * 1000 + rest;
  return { months: years * 12 + months, days, milliseconds };
}
