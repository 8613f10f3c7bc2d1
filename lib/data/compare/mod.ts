// A live database against the tables that it should have.

import { quote } from "../../diagnostics/suggest.ts";
import type { TableState } from "../../tables/changes/state.ts";
import { dialectOf } from "../../tables/dialects/list.ts";
import { takeSnapshot } from "../../tables/migrations/snapshot.ts";
import type { Table } from "../../tables/view/types.ts";
import type { Connection } from "../drivers/connection.ts";
import type { Mending } from "../drivers/structure.ts";
import { align } from "./align.ts";
import { compareColumns } from "./columns.ts";
import { compareConstraints } from "./constraints.ts";
import type { Finding } from "./finding.ts";

/** The tables in which SOFA and other tools keep their own records. */
const BOOKKEEPING = /^(sofa__|flyway_schema_history$|databasechangelog(lock)?$)/i;

/** What a comparison found. */
export interface Comparison {
  /** All that differs. A missing table has one finding. */
  readonly findings: readonly Finding[];
  /** The wanted tables whose names the database does not have. */
  readonly missing: readonly string[];
  /** The database's tables that are none of the wanted ones. */
  readonly others: readonly string[];
  /** The statements that settle some of the findings. Renames come last. */
  statements(findings: readonly Finding[]): Promise<string[]>;
}

/** Whether a comparison found nothing but notes. */
export function passes({ findings }: Comparison): boolean {
  return findings.every(({ severity }) => severity === "note");
}

/** Compares a database with some tables of the view, in the view's order. It changes nothing. */
export function compareTables(connection: Connection, view: readonly Table[]): Promise<Comparison> {
  return compareStates(connection, takeSnapshot(view, dialectOf(connection.dialect), false).tables);
}

/** The same for tables as a migration left them. */
export async function compareStates(
  connection: Connection,
  tables: ReadonlyMap<string, TableState>,
): Promise<Comparison> {
  const { inspector } = connection;
  const dialect = dialectOf(connection.dialect);
  const present = (await inspector.tables())
    .filter(({ name }) => tables.has(name) || !BOOKKEEPING.test(name));
  const { aligned, findings } = align(tables, present, inspector);
  for (const { name, wanted, live } of aligned) {
    if (!live) {
      const message = `The table ${quote(name)} is missing`;
      findings.push({ severity: "unfit", table: name, message, mend: { kind: "table" } });
      continue;
    }
    findings.push(...compareColumns({ name, wanted, live }, inspector, dialect));
    findings.push(...compareConstraints({ name, wanted, live }, inspector));
  }

  async function statements(chosen: readonly Finding[]): Promise<string[]> {
    const byTable = Map.groupBy(chosen, ({ table }) => table);
    const mendings = aligned.map((table): Mending => (
      { ...table, mends: byTable.get(table.name)?.flatMap(({ mend }) => mend ?? []) ?? [] }
    ));
    const renames = chosen.toReversed().flatMap(({ table, rename }) => {
      if (!rename) return [];
      const column = rename.column && ` COLUMN ${dialect.identifier(rename.column)}`;
      const [from, to] = [table, rename.to].map((name) => dialect.identifier(name));
      return `ALTER TABLE ${from} RENAME${column ?? ""} TO ${to};`;
    });
    return [...await inspector.mend(mendings), ...renames];
  }

  const names = new Set(present.map(({ name }) => inspector.fold(name)));
  const matched = new Set(aligned.map(({ live }) => live));
  return {
    findings,
    missing: [...tables.keys()].filter((name) => !names.has(inspector.fold(name))),
    others: present.filter((live) => !matched.has(live)).map(({ name }) => name),
    statements,
  };
}
