// What a store knows of its tables. A column is given by its place in its table.

/** An Avro type. */
export interface PlanType {
  readonly kind: string;
  /** The full name of a record, an enum or a fixed type. */
  readonly name?: string;
  readonly logical?: string;
  readonly precision?: number;
  readonly scale?: number;
  readonly size?: number;
  readonly symbols?: readonly string[];
  readonly item?: PlanType;
  readonly branches?: readonly PlanType[];
}

export interface PlanColumn {
  readonly name: string;
  /** What it is for, unless it holds a field's value. */
  readonly purpose?: "id" | "owner" | "position" | "mapKey" | "element" | "presence";
  readonly type: PlanType;
  /** The most characters that it takes. */
  readonly length?: number;
}

/** A field: one column, or a record with members in the same row, or a link to other rows. */
export interface PlanMember {
  readonly name: string;
  /** The kinds of the branches, if a union wraps its type. */
  readonly union?: readonly string[];
  readonly column?: number;
  /** The column that says whether its record, list or map is there. */
  readonly presence?: number;
  readonly members?: readonly PlanMember[];
  readonly link?: PlanLink;
}

/** A list or map of records. */
export interface PlanLink {
  readonly name: string;
  readonly kind: "array" | "map";
  /** The kinds of the branches, if a union wraps its elements. */
  readonly union?: readonly string[];
  readonly table: number;
  /** The columns of that table that copy the owner's key. */
  readonly columns: readonly number[];
}

export interface PlanTable {
  readonly name: string;
  /** Its primary key: the added id, which is the first column, or else the same as "primary". */
  readonly key: readonly number[];
  /** The columns of the primary fields. */
  readonly primary: readonly number[];
  readonly columns: readonly PlanColumn[];
  readonly members: readonly PlanMember[];
}

/** A record that a JSON column can hold. A default is JSON too. */
export interface PlanRecord {
  readonly name: string;
  readonly fields: readonly { name: string; type: PlanType; default?: string }[];
}

export interface Layout {
  /** The root's full name in Avro. */
  readonly name: string;
  readonly root: number;
  readonly tables: readonly PlanTable[];
  readonly records: readonly PlanRecord[];
}

/** The statements for one kind of database. Each step names the rows that it works on. */
export interface PlanSql {
  readonly find?: string;
  readonly write: readonly { readonly given?: string | number; readonly sql: string }[];
}

export type DialectName = "postgresql" | "sqlite";

/** A value as a database gets and gives it. Only floating-point numbers are numbers. */
export type Cell = string | number | Uint8Array | null;

export function columnFor(table: PlanTable, purpose: PlanColumn["purpose"]): number {
  return table.columns.findIndex((column) => column.purpose === purpose);
}

export function cellsAt(row: readonly Cell[], columns: readonly number[]): Cell[] {
  return columns.map((column) => row[column] ?? null);
}

/** A text that is equal for equal cells. */
export function identityOf(cells: readonly Cell[]): string {
  return JSON.stringify(cells.map((cell) => cell instanceof Uint8Array ? cell.join() : cell));
}

export function holdsJson({ kind }: PlanType): boolean {
  return ["null", "array", "map", "union", "record"].includes(kind);
}
