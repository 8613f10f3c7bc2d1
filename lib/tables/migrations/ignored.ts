// Which tables were made while `"primary": false`, or `column` on a list, did nothing.

import { type Diagnostic, diagnostic } from "../../diagnostics/diagnostic.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Model } from "../../model/types.ts";
import { ignore, type Ignores, isIgnored } from "../view/ignored.ts";
import { nameOfLink } from "../view/names.ts";
import { turnsOffGuess } from "../view/primary.ts";
import { buildTables } from "../view/tables.ts";
import type { Link, Table } from "../view/types.ts";
import { type Earlier, matchTables } from "./match.ts";

/** The tables and `table.column`s, as `allow` names them, for which a property is ignored. */
export type Ignored = { readonly [subject: string]: true };

/** A property that is ignored for a table, or for a foreign key of it. */
export interface Exception {
  readonly subject: string;
  readonly table: Table;
  readonly link?: Link;
}

/** Whether a model has any such property. */
export function mayIgnore({ entities }: Model): boolean {
  return entities.some((record) =>
    record.kind === "record" &&
    (turnsOffGuess(record) || record.fields.some(({ owned, props }) => owned && props.column))
  );
}

/**
 * Goes on ignoring the properties that the released tables were made without, unless `allow` names
 * them. With no list of those, the tables are of release 0.1, which ignored them all.
 */
export function keepIgnoring(
  model: Model,
  released: Earlier & { readonly ignored?: Ignored },
  allow: readonly string[],
): void {
  const view = buildTables(model, () => true);
  const matches = matchTables(released, view, model);
  for (const { subject, table, link } of exceptionsOf(view, () => true)) {
    const match = matches.get(table);
    const column = match?.columns.get(link ? link.columns[0] : table.key[0]);
    if (!match || column === undefined || allow.includes(subject)) continue;
    if (!link && !match.old.head.key.includes(column)) continue;
    // The property also named the flag of a nullable list.
    if (link && column === nameOfLink(link) && !link.path.at(-1)!.nullable) continue;
    const earlier = link ? `${match.name}.${column}` : match.name;
    if (!released.ignored || released.ignored[earlier] === true) {
      ignore(link?.owner.record ?? table.record, link?.path);
    }
  }
}

/** The properties that are ignored in some tables. */
export function exceptionsOf(view: readonly Table[], ignores: Ignores = isIgnored): Exception[] {
  return view.flatMap((table) => {
    const { name, record, key, owners } = table;
    const links = owners
      .filter((link) => ignores(link.owner.record, link.path) && nameOfLink(link) !== undefined)
      .map((link) => ({ subject: `${name}.${link.columns[0].name}`, table, link }));
    const isKeyed = key[0].purpose === "value" && ignores(record) && turnsOffGuess(record);
    return isKeyed ? [{ subject: name, table }, ...links] : links;
  });
}

/** The warning of an exception. */
export function warningOf({ subject, table, link }: Exception, id: string): Diagnostic {
  const { name, record, key } = table;
  const [property, kept, effect] = link
    ? [
      `"column" of ${link.name}`,
      `the column ${quote(link.columns[0].name)}`,
      "renames the column",
    ]
    : [
      `"primary": false in ${record.schema.fullname}`,
      `the key ${quote(key[0].name)}`,
      "gives each row an added id",
    ];
  const message = `${property} is ignored, since an earlier SOFA made the table ${quote(name)} ` +
    `with ${kept}`;
  return diagnostic("warning", message, {
    at: definitionOf(link?.owner.record ?? record).at,
    hint: "To keep it, remove the property, which loadModel() in a script would obey.\n" +
      `For a migration that ${effect}, add ${quote(subject)} to "allow" of ${quote(id)}.`,
  });
}
