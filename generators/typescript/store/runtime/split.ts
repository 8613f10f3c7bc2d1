import { idName, type Reader, rowId } from "./avro.ts";
import { readStored, type Stored, textInId, toCell } from "./cells.ts";
import { readAsJson } from "./json_columns.ts";
import {
  type Cell,
  cellsAt,
  columnFor,
  type DialectName,
  holdsJson,
  type Layout,
  type PlanLink,
  type PlanMember,
  type PlanTable,
} from "./plan.ts";

/** A row, with its values as Avro stores them and as the database gets them. */
export interface SplitRow {
  readonly table: PlanTable;
  readonly values: Stored[];
  readonly cells: Cell[];
  /** The rows of its lists and maps. They wait for its key, which may come after them. */
  readonly owned: [PlanLink, SplitRow[]][];
}

/** Splits an encoded message into rows. */
export class RowSplitter {
  readonly #layout: Layout;
  readonly #dialect: DialectName;
  readonly #input: Reader;

  constructor(layout: Layout, dialect: DialectName, input: Reader) {
    this.#layout = layout;
    this.#dialect = dialect;
    this.#input = input;
  }

  /** The rows of a message, each before those that it owns. */
  message(): SplitRow[] {
    const row = blankRow(this.#layout.tables[this.#layout.root]!);
    const { members, primary, columns } = row.table;
    this.#fill(row, members);
    if (columns[0]!.purpose === "id") {
      row.cells[0] = primary.length === 0
        ? crypto.randomUUID()
        : rowId(idName(this.#layout.name) + idName("key") + keyName(row, primary) + idName("0"));
    }
    const rows: SplitRow[] = [];
    collect(row, rows);
    return rows;
  }

  /** The cells of the primary columns, from an encoding of only the primary fields. */
  key(): Cell[] {
    const row = blankRow(this.#layout.tables[this.#layout.root]!);
    const { members, primary } = row.table;
    const isPrimary = (member: PlanMember): boolean =>
      member.members?.some(isPrimary) ?? primary.includes(member.column ?? -1);
    this.#fill(row, members.filter(isPrimary));
    return cellsAt(row.cells, primary);
  }

  #fill(row: SplitRow, members: readonly PlanMember[]): void {
    for (const { name, union, presence, column, members: inner, link } of members) {
      try {
        if (!this.#isThere(union)) continue;
        if (presence !== undefined) row.cells[presence] = "1";
        if (inner) this.#fill(row, inner);
        else if (link) row.owned.push([link, this.#elements(link)]);
        else this.#put(row, column!);
      } catch (error) {
        throw this.#input.within(name, error);
      }
    }
  }

  #isThere(union: readonly string[] | undefined): boolean {
    return union?.[this.#input.int()] !== "null";
  }

  #put(row: SplitRow, place: number): void {
    const column = row.table.columns[place]!;
    if (holdsJson(column.type)) {
      const text = readAsJson(this.#input, column.type, this.#layout);
      row.cells[place] = text === "null" ? null : text;
    } else {
      const value = row.values[place] = readStored(this.#input, column.type);
      row.cells[place] = toCell(this.#input, column, value, this.#dialect);
    }
  }

  #elements(link: PlanLink): SplitRow[] {
    const input = this.#input;
    const table = this.#layout.tables[link.table]!;
    const mapKey = link.kind === "map" ? columnFor(table, "mapKey") : -1;
    const rows: SplitRow[] = [];
    for (let left = input.count(); left > 0; left = left - 1 || input.count()) {
      const row = blankRow(table);
      try {
        if (mapKey >= 0) this.#put(row, mapKey);
        if (this.#isThere(link.union)) this.#fill(row, table.members);
        else row.cells[columnFor(table, "element")] = "0";
      } catch (error) {
        if (mapKey < 0) throw input.within(rows.length, error);
        throw input.withinMap(undefined, input.within(String(row.values[mapKey]), error));
      }
      rows.push(row);
    }
    return rows;
  }
}

function blankRow(table: PlanTable): SplitRow {
  const cells = table.columns
    .map(({ purpose }) => purpose === "presence" ? "0" : purpose === "element" ? "1" : null);
  return { table, values: [], cells, owned: [] };
}

/** Adds a row that has its key, and gives those below it theirs. */
function collect(owner: SplitRow, all: SplitRow[]): void {
  all.push(owner);
  for (const [link, rows] of owner.owned) {
    const start = idName(link.name) + keyName(owner, owner.table.key);
    const repeats = new Map<string, number>();
    for (const [position, row] of rows.entries()) {
      const { table, cells } = row;
      link.columns.forEach((column, at) => cells[column] = owner.cells[owner.table.key[at]!]!);
      cells[columnFor(table, "position")] = String(position);
      let end: string;
      if (table.primary.length > 0 && cells[table.primary[0]!] !== null) {
        const key = keyName(row, table.primary);
        const before = repeats.get(key) ?? 0;
        repeats.set(key, before + 1);
        end = idName("key") + key + idName(String(before));
      } else if (link.kind === "map") {
        end = idName("entry") + idName(String(cells[columnFor(table, "mapKey")]));
      } else end = idName("position") + idName(String(position));
      cells[0] = rowId(start + end);
      collect(row, all);
    }
  }
}

function keyName({ table, values, cells }: SplitRow, columns: readonly number[]): string {
  return columns.map((at) => idName(textInId(table.columns[at]!.type, values[at]!, cells[at]!)))
    .join("");
}
