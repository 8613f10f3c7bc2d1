// An alias that both versions have moves nothing again, so some aliases have to be remembered.

import type { Field, RecordEntity } from "../../model/types.ts";
import type { Member, Table } from "../view/types.ts";

/** The aliases of fields, by {@link aliasKey}. Only one that names a sibling could move data. */
export type Aliases = { readonly [field: string]: readonly string[] };

/** Names a field by a record and the path from it. */
export function aliasKey(record: string, path: string): string {
  return `${record} ${path}`;
}

/** What a field had for aliases; `undefined` if none were remembered. */
export function aliasesAt(aliases: Aliases | undefined, record: string, path: string) {
  return aliases && (aliases[aliasKey(record, path)] ?? []);
}

/** The aliases to remember of some tables, and of the records in their JSON columns. */
export function aliasesOf(view: readonly Table[], inJson: Iterable<RecordEntity> = []): Aliases {
  const found: Record<string, readonly string[]> = {};
  function add({ schema }: RecordEntity, prefix: string, fields: readonly Field[]): void {
    let names: Set<string> | undefined;
    for (const { name, aliases } of fields) {
      if (aliases.length === 0) continue;
      names ??= new Set(fields.map(({ name }) => name));
      if (!aliases.some((alias) => alias !== name && names!.has(alias))) continue;
      found[aliasKey(schema.fullname, prefix + name)] = aliases;
    }
  }
  for (const { record, members } of view) {
    const pending: [readonly Member[], string][] = [[members, ""]];
    for (const [members, prefix] of pending) {
      add(record, prefix, members.map(({ field }) => field));
      for (const each of members) {
        if (each.kind === "embedded") pending.push([each.members, `${prefix}${each.field.name}.`]);
      }
    }
  }
  for (const record of inJson) add(record, "", record.fields);
  return found;
}
