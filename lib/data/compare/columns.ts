import { quote } from "../../diagnostics/suggest.ts";
import { storedAs } from "../../tables/changes/shape.ts";
import type { SqlDialect } from "../../tables/dialects/dialect.ts";
import type { Inspector } from "../drivers/structure.ts";
import type { Aligned } from "./align.ts";
import type { Finding, Prop } from "./finding.ts";

/** How the columns of a table differ. */
export function* compareColumns(
  { name: table, wanted, live }: Required<Aligned>,
  { fit }: Inspector,
  dialect: SqlDialect,
): Generator<Finding> {
  const present = new Map(live.columns.map((column) => [column.name, column]));
  const finding = (severity: Finding["severity"], column: string, fault: string): Finding => (
    { severity, table, message: `The column ${quote(column)} of ${quote(table)} ${fault}` }
  );
  const spell = (type: string, length?: number): string =>
    length && !type.includes(`(${length})`) ? `${type} of ${length} characters` : type || "untyped";

  for (const [column, state] of wanted.columns) {
    const found = present.get(column);
    if (!found) {
      yield { ...finding("unfit", column, "is missing"), mend: { kind: "column", column } };
      continue;
    }
    const stored = storedAs(state.type);
    const [has, needs] = [
      spell(found.type, found.length),
      spell(dialect.type(stored), stored.length),
    ];
    const suits = fit(found, stored);
    const mend = { kind: "type", column } as const;
    if (found.computed) {
      yield { ...finding("unfit", column, "is generated, and takes no values"), mend };
    } else if (suits === "finer") {
      yield finding("note", column, `is ${has}, which is finer than ${needs}`);
    } else if (suits !== "same") {
      const isLength = /^string/.test(`${state.type}`) && /^[^#.]+$/.test(state.from) &&
        found.length !== undefined && fit(found, { ...stored, length: found.length }) === "same";
      const prop: Prop = [`${wanted.head.record}.${state.from}`, "sql.length", found.length!];
      const severity = suits === "wider" ? "differs" : "unfit";
      const props = isLength ? [prop] : undefined;
      yield { ...finding(severity, column, `is ${has}, and should be ${needs}`), mend, props };
    }
    if (found.nullable !== Boolean(state.nullable)) {
      yield {
        ...found.nullable
          ? finding("differs", column, "can be NULL, and should be NOT NULL")
          : finding("unfit", column, "is NOT NULL, and should take NULL"),
        mend: { kind: "nullability", column },
      };
    }
  }

  for (const { name: column, nullable, computed, default: fill } of live.columns) {
    if (wanted.columns.has(column)) continue;
    if (nullable || computed || fill !== undefined) {
      yield finding("note", column, "is not in the schemas");
    } else {
      const fault = "is not in the schemas, and needs a value in each new row";
      yield { ...finding("unfit", column, fault), mend: { kind: "optional", column } };
    }
  }
}
