type Method = "getSchema" | "equals" | "hashCode" | "toString";

/** The fields of a class as a plain object, in which some may be left out. */
export type Fields<T, ToJson extends keyof T, Optional extends keyof T = never> =
  & Omit<T, Method | ToJson | Optional>
  & { [Name in Optional]?: T[Name] | undefined };

/** The keys that a record's objects may have. */
export function names(keys: readonly string[]): ReadonlySet<string> {
  return new Set(keys);
}

/** Tells a constructor to set nothing, since its caller sets every field. */
export const BLANK = {} as never;

/** Whether two values hold the same. NaN equals NaN, 1n equals 1, and a map's order is ignored. */
export function equal(a: unknown, b: unknown): boolean {
  if (a === b || Object.is(a, b)) return true;
  if (typeof a === "bigint") return Number.isSafeInteger(b) && a === BigInt(b as number);
  if (typeof b === "bigint") return equal(b, a);
  if (!isObject(a) || !isObject(b) || kindOf(a) !== kindOf(b)) return false;
  if (a instanceof Date) return equal(a.getTime(), (b as Date).getTime());
  if (a instanceof Map) {
    const other = b as Map<unknown, unknown>;
    return a.size === other.size && [...a].every(([key, item]) => equal(item, other.get(key)));
  }
  if (isList(a)) {
    const other = b as unknown[];
    return a.length === other.length && a.every((item, index) => equal(item, other[index]));
  }
  const others = new Map(Object.entries(b));
  const entries = Object.entries(a);
  return entries.length === others.size &&
    entries.every(([name, field]) => others.has(name) && equal(field, others.get(name)));
}

/** An integer of 32 bits that equal values share. */
export function hash(value: unknown): number {
  let result = 0;
  if (value instanceof Date) return hash(value.getTime());
  if (!isObject(value)) {
    const text = String(value);
    for (let index = 0; index < text.length; index++) result = mix(result, text.charCodeAt(index));
  } else if (isList(value)) {
    for (const item of value) result = mix(result, hash(item) + 1);
  } else {
    for (const [key, item] of value instanceof Map ? value : Object.entries(value)) {
      result = result + mix(hash(key), hash(item)) | 0;
    }
  }
  return result;
}

function mix(hash: number, more: number): number {
  const product = Math.imul(Math.imul(hash, 31) + more, 0x9e3779b1);
  return product ^ product >>> 15;
}

/** A record as text: Order { id: "a1", total: 12n }. */
export function show(name: string, record: object): string {
  const fields = Object.entries(record).map(([name, value]) => name + ": " + showValue(value));
  return (name && name + " ") + braces(fields);
}

function showValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return value + "n";
  if (!isObject(value) || "getSchema" in value && typeof value.getSchema === "function") {
    return String(value);
  }
  if (value instanceof Uint8Array) {
    return `<${Array.from(value, (byte) => byte.toString(16).padStart(2, "0")).join("")}>`;
  }
  if (value instanceof Date) return value.toJSON() ?? "Invalid Date";
  if (Array.isArray(value)) return "[" + value.map(showValue).join(", ") + "]";
  if (!(value instanceof Map)) return show("", value);
  return braces([...value].map(([key, item]) => showValue(key) + " => " + showValue(item)));
}

function braces(items: readonly string[]): string {
  return items.length > 0 ? "{ " + items.join(", ") + " }" : "{}";
}

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

function isList(value: object): value is unknown[] {
  return Array.isArray(value) || value instanceof Uint8Array;
}

function kindOf(value: object): string {
  return Object.prototype.toString.call(value);
}
