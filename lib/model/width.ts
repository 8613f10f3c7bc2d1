import type { RecordEntity, Type } from "./types.ts";

const known = new WeakMap<RecordEntity, boolean>();

/**
 * Whether a value is written as no bytes at all, so that the input's size limits no list of it.
 *
 * ```ts
 * import { takesNoBytes } from "@sofa/cli";
 * import { ok } from "node:assert";
 *
 * ok(takesNoBytes({ kind: "null", props: {} }));
 * ```
 */
export function takesNoBytes(type: Type): boolean {
  if (type.kind !== "record") return type.kind === "null" || (type.kind === "fixed" && !type.size);
  // A chain of records may be longer than the call stack is deep.
  const pending = [type];
  const open = new Set<Type>();
  while (pending.length > 0) {
    const record = pending[pending.length - 1];
    if (!known.has(record) && !open.has(record)) {
      open.add(record);
      for (const { type } of record.fields) {
        if (type.kind === "record" && !open.has(type)) pending.push(type);
      }
      continue;
    }
    pending.pop();
    if (known.has(record)) continue;
    const isEmpty = (type: Type) => type.kind === "record" ? known.get(type) : takesNoBytes(type);
    known.set(record, record.fields.every(({ type }) => isEmpty(type)));
  }
  return known.get(type)!;
}
