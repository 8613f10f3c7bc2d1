// Release 0.1 ignored `"primary": false`, and `column` on a list. Tables that it made stay as they
// are. That holds under every generator's naming, so it is noted on the schemas that they share.

import type { Field, RecordEntity } from "../../model/types.ts";

/** Whether a record's guess of a key goes on, or, given its path, a list keeps its foreign key's name. */
export type Ignores = (record: RecordEntity, list?: readonly Field[]) => boolean;

const marks = new WeakMap<object, Set<string>>();

const markOf = (list: readonly Field[] = []) => list.map(({ name }) => name).join(".");

/** What the view of tables goes by. */
export const isIgnored: Ignores = ({ schema }, list) =>
  marks.get(schema)?.has(markOf(list)) ?? false;

/** Has a property ignored. It must come before any model of these schemas is asked for its tables. */
export function ignore({ schema }: RecordEntity, list?: readonly Field[]): void {
  marks.set(schema, (marks.get(schema) ?? new Set<string>()).add(markOf(list)));
}
