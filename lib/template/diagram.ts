import type { Link, Table } from "../tables/view/types.ts";
import { nonNull } from "../model/type_helpers.ts";
import type { Entity, Type } from "../model/types.ts";

/** Boxes and arrows, in no notation. Its texts are users' own, so a notation must escape them. */
export interface Diagram {
  /** The entities or tables. */
  readonly boxes: readonly {
    /** A name that is safe in any notation. */
    readonly id: string;
    readonly title: string;
    /** A role, or a kind of type. */
    readonly tag?: string;
    /** Its fields, columns or symbols. A box that is only pointed at has none. */
    readonly lines: readonly string[];
  }[];
  /** The references between the boxes, by their ids. */
  readonly arrows: readonly {
    readonly from: string;
    readonly to: string;
    readonly label: string;
    readonly owns: boolean;
    /** How many of `to` there are for one `from`. */
    readonly count: "1" | "0..1" | "*";
  }[];
}

/**
 * A type as people read it: `array<OrderItem>`, `decimal(10,2)`, `string?`.
 *
 * ```ts
 * import { typeLabel } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(typeLabel({ kind: "map", elementType: { kind: "int", props: {} }, props: {} }), "map<int>");
 * ```
 *
 * @param nameOf What to print for a named type; by default its name.
 */
export function typeLabel(
  type: Type,
  nameOf: (entity: Entity) => string = ({ name }) => name,
): string {
  if ("schema" in type) return nameOf(type);
  if ("elementType" in type) return `${type.kind}<${typeLabel(type.elementType, nameOf)}>`;
  if (type.kind === "union") {
    const inner = nonNull(type);
    if (inner !== type) return typeLabel(inner, nameOf) + (type.nullable ? "?" : "");
    return type.types.map((branch) => typeLabel(branch, nameOf)).join(" | ") || "nothing";
  }
  if (type.logicalType === "decimal") return `decimal(${type.precision},${type.scale})`;
  return type.logicalType ?? type.kind;
}

/**
 * A diagram of entities as messages, or of tables. What they refer to, and the tables that own
 * them, are added as boxes with a title alone.
 *
 * ```ts
 * import { diagram, loadModel, tables } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * strictEqual(diagram(tables(model)).arrows[0].label, "items");
 * ```
 */
export function diagram(subjects: readonly Entity[] | readonly Table[]): Diagram {
  const shown = new Set<Entity | Table>(subjects);
  const ids = new Map([...shown].map((subject, index) => [subject, `n${index}`]));
  const idOf = (subject: Entity | Table) => {
    if (!ids.has(subject)) ids.set(subject, `n${ids.size}`);
    return ids.get(subject)!;
  };

  const arrows: Diagram["arrows"][number][] = [];
  const links = new Set<Link>();
  for (const subject of shown) {
    if ("columns" in subject) [...subject.owners, ...subject.owned].forEach((l) => links.add(l));
    else if (subject.kind === "record") {
      for (const { name: label, type, owned } of subject.fields) {
        for (const [target, count] of targetsOf(type, "1")) {
          arrows.push({ from: idOf(subject), to: idOf(target), label, owns: !!owned, count });
        }
      }
    }
  }
  for (const { owner, table, path } of links) {
    const label = path.map(({ name }) => name).join(".");
    arrows.push({ from: idOf(owner), to: idOf(table), label, owns: true, count: "*" });
  }

  const uses = Map.groupBy(ids.keys(), ({ name }) => name);
  const titleOf = (subject: Entity | Table) =>
    "fullname" in subject && uses.get(subject.name)!.length > 1 ? subject.fullname : subject.name;
  const boxes = [...ids].map(([subject, id]) => ({
    id,
    title: titleOf(subject),
    tag: "columns" in subject ? undefined : subject.kind === "record" ? subject.role : subject.kind,
    lines: !shown.has(subject) ? [] : "columns" in subject ? columnsOf(subject) : linesOf(subject),
  }));
  return { boxes, arrows };
}

type Count = Diagram["arrows"][number]["count"];

function targetsOf(type: Type, count: Count): [Entity, Count][] {
  if ("schema" in type) return [[type, count]];
  if ("elementType" in type) return targetsOf(type.elementType, "*");
  if (type.kind !== "union") return [];
  const each = count === "1" && type.types.length > 1 ? "0..1" : count;
  return type.types.flatMap((branch) => targetsOf(branch, each));
}

function linesOf(entity: Entity): readonly string[] {
  switch (entity.kind) {
    case "record":
      return entity.fields.map(({ name, type }) => `${name}: ${typeLabel(type)}`);
    case "enum":
      return entity.symbols;
    case "fixed":
      return [`${entity.size} bytes${entity.logicalType ? `, ${entity.logicalType}` : ""}`];
  }
}

function columnsOf({ columns, key, indexes }: Table): string[] {
  const [single, several] = [true, false]
    .map((isSingle) => indexes.filter(({ columns }) => (columns.length === 1) === isSingle));
  const lines = columns.map((column) => {
    const { name, json, length, nullable, purpose } = column;
    const type = (json ? "json" : typeLabel(column.type)) + (length ? `(${length})` : "");
    const mark = key.includes(column) ? " PK" : purpose === "owner" ? " FK" : "";
    const index = single.find(({ columns }) => columns[0] === column);
    const indexMark = index ? (index.unique ? " unique" : " index") : "";
    return `${name}: ${type}${nullable ? "?" : ""}${mark}${indexMark}`;
  });
  return lines.concat(
    several.map(({ columns, unique }) =>
      `${unique ? "unique" : "index"} (${columns.map(({ name }) => name).join(", ")})`
    ),
  );
}
