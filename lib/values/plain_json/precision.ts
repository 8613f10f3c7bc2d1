import type { LogicalType } from "../../schema/types.ts";

/** How a time or a timestamp is spelled: its digits after the seconds, and its zone. */
export function precisionOf(type: LogicalType): { digits: number; zone: "Z" | "" } {
  const digits = type.endsWith("millis") ? 3 : type.endsWith("micros") ? 6 : 9;
  return { digits, zone: type.startsWith("timestamp") ? "Z" : "" };
}
