// Keys, foreign keys, indexes and checks are known by what they do, never by their names.

import { quote } from "../../diagnostics/suggest.ts";
import { type Constraint, constraintsOf } from "../../tables/changes/constraints.ts";
import type { Inspector, LiveIndex } from "../drivers/structure.ts";
import type { Aligned } from "./align.ts";
import type { Finding, Prop } from "./finding.ts";

type Names = readonly string[];

const listed = (names: Names): string => `(${names.map(quote).join(", ")})`;

/** How the constraints and indexes of a table differ. */
export function* compareConstraints(
  aligned: Required<Aligned>,
  { fold }: Inspector,
): Generator<Finding> {
  const { name: table, wanted, live } = aligned;
  const of = `of ${quote(table)}`;
  const inOrder = (a: Names, b: Names): boolean => fold(a.join("\0")) === fold(b.join("\0"));
  const asSets = (a: Names, b: Names): boolean => inOrder(a.map(fold).sort(), b.map(fold).sort());
  const note = (message: string): Finding => ({ severity: "note", table, message });
  const used = new Set<object | undefined>();

  function* compare(constraint: Constraint): Generator<Finding> {
    const { kind, columns, unique, owner = "", references = [], symbols = [] } = constraint;
    const fault = (severity: Finding["severity"], message: string, replaces?: string): Finding => (
      { severity, table, message, mend: { kind: "constraint", constraint, replaces } }
    );
    switch (kind) {
      case "pkey": {
        if (live.key && asSets(live.key.columns, columns)) return;
        const has = live.key ? `is ${listed(live.key.columns)}` : "is missing";
        const message = `The primary key ${of} ${has}, and should be ${listed(columns)}`;
        return yield { ...fault("unfit", message, live.key?.name), props: keyProps(aligned) };
      }
      case "fkey": {
        const pairs = (a: Names, b: Names): Names => a.map((name, at) => `${name}\0${b[at]}`);
        const found = live.foreignKeys.find((key) => asSets(key.columns, columns));
        used.add(found);
        const subject = `The foreign key ${listed(columns)} ${of}`;
        const target = `${quote(owner)} ${listed(references)}`;
        const problem = !found ? `to ${target} is missing` : !inOrder([found.owner], [owner]) ||
            !asSets(pairs(found.columns, found.references), pairs(columns, references))
          ? `refers to ${quote(found.owner)} ${listed(found.references)}, and should to ${target}`
          : !found.cascades
          ? "lacks ON DELETE CASCADE"
          : constraint.deferred && !found.deferred && "lacks DEFERRABLE INITIALLY DEFERRED";
        if (problem) yield fault("unfit", `${subject} ${problem}`, found?.name);
        return;
      }
      case "check": {
        const checks = live.checks.filter(({ list }) => list?.column === columns[0]);
        const subject = `The column ${quote(columns[0])} ${of}`;
        if (checks.length === 0) yield note(`${subject} has no check for the symbols of its enum`);
        for (const check of checks) {
          used.add(check);
          const refused = symbols.filter((symbol) => !check.list!.symbols.includes(symbol));
          const others = check.list!.symbols.filter((symbol) => !symbols.includes(symbol));
          if (refused.length > 0) {
            yield fault(
              "unfit",
              `${subject} has a check that refuses ${listed(refused)}`,
              check.name,
            );
          } else if (others.length > 0) yield note(`${subject} also takes ${listed(others)}`);
        }
        return;
      }
      case "idx": {
        // For a foreign key, any index that starts with its columns will do.
        const isAsked = wanted.head.indexes?.some((index) => index.columns === columns);
        const start = isAsked
          ? columns
          : columns.filter((column) => wanted.columns.get(column)!.from === "#owner");
        const serves = (index: LiveIndex): boolean =>
          unique
            ? index.unique && asSets(index.columns, columns)
            : inOrder(index.columns.slice(0, start.length), start);
        const stays = live.key && asSets(live.key.columns, wanted.head.key);
        const key = { name: "", columns: stays ? live.key!.columns : [], unique: true };
        const all = [...live.indexes, key].filter(serves);
        const found = all.find((index) => inOrder(index.columns, columns)) ?? all[0];
        if (found?.unique === Boolean(unique)) used.add(found);
        if (found) return;
        const subject = `The ${unique ? "unique " : ""}index ${of} on ${listed(columns)}`;
        const namesake = live.indexes.find(({ name }) => name === constraint.name);
        yield fault("differs", `${subject} is missing`, namesake?.name);
      }
    }
  }

  for (const constraint of constraintsOf(table, wanted)) yield* compare(constraint);
  const added = <Part extends object>(parts: readonly Part[]) =>
    parts.filter((it) => !used.has(it));
  const extras = [
    ...added(live.indexes).map(({ name, columns, unique }) =>
      `The ${unique ? "unique " : ""}index ${quote(name)} ${of}` +
      (columns.length > 0 ? ` on ${listed(columns)}` : "")
    ),
    ...added(live.foreignKeys).map(({ columns, owner }) =>
      `The foreign key ${listed(columns)} ${of} to ${quote(owner)}`
    ),
    ...added(live.checks).map(({ name, condition }) =>
      `The check ${quote(name ?? condition)} ${of}`
    ),
    ...live.triggers.map((name) => `The trigger ${quote(name)} ${of}`),
  ];
  for (const extra of extras) yield note(`${extra} is not in the schemas`);
}

/** The marks that would make the database's key that of a root, if its columns are plain fields. */
function keyProps({ wanted: { head, columns }, live }: Required<Aligned>): Prop[] | undefined {
  const isField = (name: string): boolean =>
    /^[^#.?]+$/.test(columns.get(name)?.from ?? "#") && !columns.get(name)!.nullable;
  const key = live.key?.columns;
  if (head.owners?.length || !key?.every(isField)) return undefined;
  return [...new Set([...key, ...head.key.filter(isField)])]
    .map((name) => [`${head.record}.${columns.get(name)!.from}`, "primary", key.includes(name)]);
}
