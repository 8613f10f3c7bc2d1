// What the view decided with no word from the schemas, which users should know before they have data.

import type { RecordEntity } from "../../model/types.ts";
import { placesOf } from "./indexes.ts";
import { isGuessed, primary } from "./primary.ts";
import type { Table } from "./types.ts";

/** What to do about a guessed key. */
export const OTHER_KEY =
  'If two messages can have the same value there, give the field "primary": ' +
  'false, in the schema or in the config\'s "props". "primary": true chooses a key.';

/** What to do about a record with no table. */
export const OWN_TABLE = 'To give such a record a table too, name it in the config\'s "roots".';

/** Whether the messages in a table are told apart by a field that only its name suggested. */
export function hasGuessedKey({ record }: Table): boolean {
  return record.isRoot && isGuessed(record);
}

/** The records with a key but no table, each with those of some tables that embed it. */
export function embeddedWithKeys(some: readonly Table[]): Map<RecordEntity, Table[]> {
  const found = new Map<RecordEntity, Table[]>();
  for (const table of some) {
    for (const record of new Set(placesOf(table).map(({ record }) => record))) {
      if (record.isRoot || record.isDependent || primary(record).length === 0) continue;
      if (!found.get(record)?.push(table)) found.set(record, [table]);
    }
  }
  return found;
}

/** The notes on tables that are new, each with its hint. */
export function notesOn(created: readonly Table[]): [string, string][] {
  const keys = created.filter(hasGuessedKey)
    .map(({ record }) => `${record.schema.fullname}.${primary(record)[0].name}`);
  const embedded = [...embeddedWithKeys(created)]
    .map(([{ schema }, [first]]) => `${schema.fullname} (in ${first.record.schema.fullname})`);
  const notes: [string, string][] = [];
  if (keys.length > 0) notes.push([`Guessed as the key, by its name: ${listed(keys)}`, OTHER_KEY]);
  if (embedded.length > 0) {
    notes.push([`Has a key but no table, since it is embedded: ${listed(embedded)}`, OWN_TABLE]);
  }
  return notes;
}

const MOST_LISTED = 20;

function listed(names: readonly string[]): string {
  const rest = names.length - MOST_LISTED;
  return names.slice(0, MOST_LISTED).join(", ") +
    (rest > 0 ? `, and ${rest} more, which "sofa inspect" shows` : "");
}
