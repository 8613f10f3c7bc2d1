import type { Logical, LogicalType, Props } from "./types.ts";

const UNDERLYING: Readonly<Record<LogicalType, readonly string[]>> = {
  "decimal": ["bytes", "fixed"],
  "big-decimal": ["bytes"],
  "uuid": ["string", "fixed"],
  "date": ["int"],
  "time-millis": ["int"],
  "time-micros": ["long"],
  "timestamp-millis": ["long"],
  "timestamp-micros": ["long"],
  "timestamp-nanos": ["long"],
  "local-timestamp-millis": ["long"],
  "local-timestamp-micros": ["long"],
  "local-timestamp-nanos": ["long"],
  "duration": ["fixed"],
};

const FIXED_SIZE: Partial<Record<LogicalType, number>> = { uuid: 16, duration: 12 };

/** How JSON spells the logical type that `name` is, or starts: `date`, `timestamp`. */
export function spellLogical(name: string): string | undefined {
  const [logicalType, [type] = []] = Object.entries(UNDERLYING)
    .find(([known]) => `${known}-`.startsWith(`${name.toLowerCase()}-`)) ?? [];
  if (!type || type === "fixed") return undefined;
  const rest = logicalType === "decimal" ? ', "precision": 9, "scale": 2' : "";
  return `{"type": "${type}", "logicalType": "${logicalType}"${rest}}`;
}

/**
 * The logical type that `props` give a type. Avro ignores one that is unknown or invalid;
 * for an invalid one, `ignored` is told what it needs.
 */
export function logicalTypeOf(
  kind: string,
  size: number | undefined,
  props: Props,
  ignored: (need: string) => void,
): Logical {
  const name = props.logicalType;
  if (typeof name !== "string" || !Object.hasOwn(UNDERLYING, name)) return {};
  const logicalType = name as LogicalType;
  const refuse = (need: string): Logical => (ignored(need), {});

  const kinds = UNDERLYING[logicalType];
  if (!kinds.includes(kind)) return refuse(`the type ${kinds.join(" or ")}`);
  const wantedSize = FIXED_SIZE[logicalType];
  if (kind === "fixed" && wantedSize && size !== wantedSize) {
    return refuse(`a size of ${wantedSize}`);
  }
  if (logicalType !== "decimal") return { logicalType };

  const { precision, scale = 0 } = props;
  if (!isCount(precision) || precision === 0) return refuse('a "precision" of 1 or more');
  if (!isCount(scale) || scale > precision) return refuse(`a "scale" from 0 to ${precision}`);
  const most = size === undefined ? precision : Math.floor((8 * size - 1) * Math.log10(2));
  if (precision > most) return refuse(`a "precision" of at most ${most} in ${size} bytes`);
  return { logicalType, precision, scale };
}

/** Whether this is a whole number from 0 to the largest `int`. */
export function isCount(value: unknown): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 && value < 2 ** 31;
}
