import type { Writer } from "./avro.ts";
import { fromCell, truthOf, writeStored } from "./cells.ts";
import { writeFromJson } from "./json_columns.ts";
import {
  type Cell,
  cellsAt,
  columnFor,
  holdsJson,
  identityOf,
  type Layout,
  type PlanLink,
  type PlanMember,
  type PlanTable,
} from "./plan.ts";

/** Encodes a message from its rows. It refuses rows that contradict each other. */
export class RowJoiner {
  readonly #layout: Layout;
  readonly #out: Writer;
  /** By the index of their table; the root row by -1. */
  readonly #rows = new Map<number, Cell[][]>();
  readonly #byOwner = new Map<PlanLink, Map<string, Cell[][]>>();

  /** Each row starts with the index of its table. */
  constructor(layout: Layout, rows: readonly Cell[][], out: Writer) {
    this.#layout = layout;
    this.#out = out;
    for (const [table, ...cells] of rows) addTo(this.#rows, Number(table), cells);
  }

  message(): void {
    const roots = this.#rows.get(-1) ?? [];
    if (roots.length !== 1) this.#out.fail(`${roots.length} rows have this key`);
    const table = this.#layout.tables[this.#layout.root]!;
    this.#fields(table, roots[0]!, table.members);
  }

  #fields(table: PlanTable, row: Cell[], members: readonly PlanMember[]): void {
    const out = this.#out;
    out.enter();
    for (const member of members) {
      const { union, presence, column, link } = member;
      try {
        const isThere = presence === undefined
          ? column === undefined || row[column] !== null || !union?.includes("null")
          : truthOf(out, row[presence]);
        this.#branch(union, isThere);
        if (!isThere) this.#absent(table, row, [member]);
        else if (member.members) this.#fields(table, row, member.members);
        else if (link) this.#collection(link, this.#elements(link, table, row));
        else this.#value(table, row, column!);
      } catch (error) {
        throw out.within(member.name, error);
      }
    }
    out.leave();
  }

  #branch(union: readonly string[] | undefined, isThere: boolean): void {
    if (!isThere && !union?.includes("null")) this.#out.fail("its row says that it is null");
    if (union) this.#out.branch(union.findIndex((kind) => (kind !== "null") === isThere));
  }

  #value({ columns }: PlanTable, row: Cell[], column: number): void {
    const { type } = columns[column]!;
    const cell = row[column] ?? null;
    if (holdsJson(type)) writeFromJson(this.#out, type, String(cell), this.#layout);
    else writeStored(this.#out, type, fromCell(this.#out, type, cell));
  }

  #collection(link: PlanLink, rows: Cell[][]): void {
    const out = this.#out;
    const table = this.#layout.tables[link.table]!;
    const flag = columnFor(table, "element");
    const mapKey = link.kind === "map" ? columnFor(table, "mapKey") : -1;
    if (mapKey >= 0 && new Set(rows.map((row) => row[mapKey])).size < rows.length) {
      out.fail("two rows have the same map key");
    }
    out.array(rows);
    for (const [position, row] of rows.entries()) {
      try {
        if (mapKey >= 0) out.key(row[mapKey]);
        const isThere = flag < 0 || truthOf(out, row[flag]);
        this.#branch(link.union, isThere);
        if (isThere) this.#fields(table, row, table.members);
        else this.#absent(table, row, table.members);
      } catch (error) {
        throw out.within(position, error);
      }
    }
    out.endItems();
  }

  /** The rows that point to an owner, in their order. */
  #elements(link: PlanLink, { key }: PlanTable, owner: Cell[]): Cell[][] {
    let groups = this.#byOwner.get(link);
    if (!groups) {
      this.#byOwner.set(link, groups = new Map());
      for (const row of this.#rows.get(link.table) ?? []) {
        addTo(groups, identityOf(cellsAt(row, link.columns)), row);
      }
    }
    const position = columnFor(this.#layout.tables[link.table]!, "position");
    const rows = (groups.get(identityOf(cellsAt(owner, key))) ?? [])
      .sort((a, b) => Number(a[position]) - Number(b[position]));
    const twice = rows.find((row, at) => row[position] === rows[at + 1]?.[position]);
    return twice ? this.#out.fail(`two rows have the position ${twice[position]}`) : rows;
  }

  /** Makes sure that the flag that says null hides nothing. */
  #absent(table: PlanTable, row: Cell[], members: readonly PlanMember[]): void {
    for (const { name, column, link, members: inner } of members) {
      if (inner) this.#absent(table, row, inner);
      else if (link ? this.#elements(link, table, row).length > 0 : row[column!] !== null) {
        this.#out.fail(`it is marked as null, but ${name} has a value`);
      }
    }
  }
}

export function addTo<Key>(groups: Map<Key, Cell[][]>, key: Key, row: Cell[]): void {
  const group = groups.get(key);
  if (group) group.push(row);
  else groups.set(key, [row]);
}
