import type { Slot } from "./lock.ts";
import { fieldName, numbered } from "../names.ts";

/** The names in one table. flatc makes several methods from each, and none may meet another. */
export class FieldNames {
  readonly #methods = new Set<string>();

  constructor(slots: readonly Slot[]) {
    // `flatc --conform` takes a name to mean the same id in every version, so former names stay taken.
    for (const slot of slots) {
      for (const { name } of [slot, ...slot.was ?? []]) this.#take(name, slot.type);
    }
  }

  /** A free name for a field with this signature. */
  claim(avroName: string, type: string): string {
    const isTaken = (name: string) => methodsOf(name, type).some((it) => this.#methods.has(it));
    const name = numbered(fieldName(avroName), isTaken, "_");
    this.#take(name, type);
    return name;
  }

  #take(name: string, type: string): void {
    for (const method of methodsOf(name, type)) this.#methods.add(method);
  }
}

/** Methods and parameters, without the case and the underscores that differ between languages. */
function methodsOf(name: string, type: string): string[] {
  const stem = name.replaceAll("_", "");
  const ending = (...ends: string[]) => [stem, ...ends.map((end) => stem + end)];
  const buffers = ["asbytebuffer", "inbytebuffer"];
  if (/^(optional|null)/.test(type)) return [stem, `has${stem}`];
  if (/^(array|map|bytes|fixed)/.test(type)) {
    return ending("offset", "length", "vector", ...buffers);
  }
  if (/^string/.test(type)) return ending("offset", "bytevector", ...buffers);
  if (/^(record|box)/.test(type)) return ending("offset");
  return type === "union" ? ending("offset", "type") : [stem];
}
