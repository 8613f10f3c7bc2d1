// Dates, times and durations as text.

import { conversionOf } from "../../values/logical.ts";
import { timeToJson } from "../../values/plain_json/runtime/time.ts";
import { refuse } from "../../values/value_error.ts";
import { type Storage, underlyingOf } from "../view/storage.ts";
import type { Form } from "./dialect.ts";

/** Between days since 1970 and ISO 8601. */
export const DATE = conversionOf({ kind: "int", logicalType: "date", props: {} })!;
/** Avro knows no leap seconds. */
export const SECONDS_A_DAY = 86_400n;

/** How long something lasts, as JavaScript holds it. */
export type Duration = Readonly<Record<"months" | "days" | "milliseconds", number>>;

/** Forms in ISO 8601, but for `spell`, which joins such a date and what follows it. */
export function timeForms(spell: (date: string, rest: string) => string) {
  const ofTicks = (text: (ticks: bigint) => string): Form => (value, type) =>
    text(BigInt(underlyingOf(type, value) as bigint));
  const timestamp = (digits: number, zone: string) =>
    ofTicks((ticks) => {
      const perDay = SECONDS_A_DAY * 10n ** BigInt(digits);
      const time = (ticks % perDay + perDay) % perDay;
      const days = Number((ticks - time) / perDay);
      if ((days | 0) !== days) refuse("a timestamp within five million years", ticks);
      return spell(DATE.toValue(days) as string, `T${timeText(time, digits)}${zone}`);
    });
  return {
    "date": ofTicks((days) => spell(DATE.toValue(Number(days)) as string, "")),
    "time-millis": ofTicks((ticks) => timeText(ticks, 3)),
    "time-micros": ofTicks((ticks) => timeText(ticks, 6)),
    "timestamp-millis": timestamp(3, "Z"),
    "timestamp-micros": timestamp(6, "Z"),
    "local-timestamp-millis": timestamp(3, ""),
    "local-timestamp-micros": timestamp(6, ""),
    "duration": (value) => {
      const { months, days, milliseconds } = value as Duration;
      return `P${months}M${days}DT${milliseconds / 1000}S`;
    },
  } satisfies Partial<Record<Storage, Form>>;
}

/** A time of day, from ticks of which a second has 10^`digits`. */
function timeText(ticks: bigint, digits: number): string {
  const isInDay = ticks >= 0n && ticks < SECONDS_A_DAY * 10n ** BigInt(digits);
  return isInDay ? timeToJson(ticks, digits) as string : refuse("a time within a day", ticks);
}
