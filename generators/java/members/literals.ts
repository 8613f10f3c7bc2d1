import {
  type DefaultValue,
  type FixedEntity,
  type JavaImports,
  javaString,
  type PrimitiveType,
} from "@sofa/cli/template";

/** A default that Avro accepts, but that has no value in Java, such as an empty UUID. */
export class UnfitDefault extends Error {}

const PER_SECOND = { millis: 1_000n, micros: 1_000_000n, nanos: 1_000_000_000n } as const;

/** Each byte of an array literal takes several of a method's 64 KB. */
const MOST_LISTED_BYTES = 32;

/** A primitive or fixed value as a Java expression. That of a fixed class is its bytes. */
export function literal(
  value: DefaultValue,
  type: PrimitiveType | FixedEntity,
  imports: JavaImports,
): string {
  switch (type.logicalType) {
    case "decimal":
      return decimal(value as Uint8Array, type.scale ?? 0, imports);
    case "big-decimal":
      return bigDecimal(value as Uint8Array, imports);
    case "uuid":
      return uuid(value as string | Uint8Array, imports);
    case "date":
      return `${imports.use("java.time.LocalDate")}.ofEpochDay(${value})`;
    case "time-millis":
    case "time-micros": {
      const [seconds, nanos] = split(value as number | bigint, type.logicalType);
      if (seconds < 0n || seconds >= 86_400n) throw new UnfitDefault("is no time of day");
      const total = seconds * PER_SECOND.nanos + nanos;
      return `${imports.use("java.time.LocalTime")}.ofNanoOfDay(${total}L)`;
    }
    case "timestamp-millis":
    case "timestamp-micros":
    case "timestamp-nanos": {
      const [seconds, nanos] = split(value as bigint, type.logicalType);
      return `${imports.use("java.time.Instant")}.ofEpochSecond(${seconds}L, ${nanos})`;
    }
    case "local-timestamp-millis":
    case "local-timestamp-micros":
    case "local-timestamp-nanos": {
      const [seconds, nanos] = split(value as bigint, type.logicalType);
      const local = imports.use("java.time.LocalDateTime");
      const offset = imports.use("java.time.ZoneOffset");
      return `${local}.ofEpochSecond(${seconds}L, ${nanos}, ${offset}.UTC)`;
    }
    case "duration":
    case undefined:
      return plain(value, type.kind, imports);
  }
}

function plain(
  value: DefaultValue,
  kind: (PrimitiveType | FixedEntity)["kind"],
  imports: JavaImports,
): string {
  switch (kind) {
    case "null":
    case "boolean":
    case "int":
      return String(value);
    case "long":
      return `${value}L`;
    case "float":
    case "double":
      return floating(value as number, kind, imports);
    case "string":
      return javaString(value as string);
    case "bytes":
    case "fixed":
      return byteArray(value as Uint8Array, imports);
  }
}

function floating(value: number, kind: "float" | "double", imports: JavaImports): string {
  const rounded = kind === "float" ? Math.fround(value) : value;
  if (!Number.isFinite(rounded)) {
    const box = imports.use(kind === "float" ? "java.lang.Float" : "java.lang.Double");
    if (Number.isNaN(rounded)) return `${box}.NaN`;
    return `${box}.${rounded > 0 ? "POSITIVE" : "NEGATIVE"}_INFINITY`;
  }
  // Java refuses a literal that rounds to zero.
  const digits = rounded !== 0 ? String(value) : Object.is(rounded, -0) ? "-0" : "0";
  return (/[.e]/.test(digits) ? digits : `${digits}.0`) + (kind === "float" ? "f" : "");
}

function byteArray(bytes: Uint8Array, imports: JavaImports): string {
  if (bytes.every((byte) => byte === 0)) return `new byte[${bytes.length}]`;
  if (bytes.length <= MOST_LISTED_BYTES) return `new byte[] {${Int8Array.from(bytes).join(", ")}}`;
  return `${imports.use("java.util.HexFormat")}.of().parseHex(${javaString(hex(bytes))})`;
}

function uuid(value: string | Uint8Array, imports: JavaImports): string {
  const text = typeof value === "string"
    ? value
    : hex(value).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
  if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text)) throw new UnfitDefault("is no UUID");
  return `${imports.use("java.util.UUID")}.fromString("${text}")`;
}

/** The bytes are the digits without the point, in big-endian two's complement. */
function decimal(bytes: Uint8Array, scale: number, imports: JavaImports): string {
  const unscaled = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${hex(bytes)}`));
  const sign = unscaled < 0n ? "-" : "";
  const digits = String(unscaled).slice(sign.length);
  const text = scale > 0 && scale < 40
    ? digits.padStart(scale + 1, "0").replace(new RegExp(`\\d{${scale}}$`), ".$&")
    : digits + (scale === 0 ? "" : `E${-scale}`);
  return `new ${imports.use("java.math.BigDecimal")}(${javaString(sign + text)})`;
}

/** The bytes hold, in Avro's binary encoding, a decimal's `bytes` and then its scale. */
function bigDecimal(bytes: Uint8Array, imports: JavaImports): string {
  let next = 0;
  function readInt(): number {
    let zigzag = 0;
    for (let shift = 0; shift < 32 && next < bytes.length; shift += 7) {
      zigzag |= (bytes[next] & 0x7f) << shift;
      if (bytes[next++] < 0x80) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
    throw new UnfitDefault("is no big-decimal");
  }
  const length = readInt();
  if (length <= 0) throw new UnfitDefault("is no big-decimal");
  const digits = bytes.subarray(next, next += length);
  return decimal(digits, readInt(), imports);
}

/** A count of the unit that ends the logical type's name, as seconds and nanoseconds. */
function split(count: number | bigint, logicalType: string): [bigint, bigint] {
  const perSecond = PER_SECOND[logicalType.split("-").at(-1) as keyof typeof PER_SECOND];
  const rest = (BigInt(count) % perSecond + perSecond) % perSecond;
  return [(BigInt(count) - rest) / perSecond, rest * (PER_SECOND.nanos / perSecond)];
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
