import type { RecordEntity } from "../../model/types.ts";
import { type Dialect, dialectOf, dialects } from "../dialects/list.ts";
import type { StoreSql } from "../dialects/store_statements.ts";
import { rootTables } from "../rows/root_tables.ts";
import { layoutOf } from "./layout.ts";

/** All that a generated store knows of its tables. */
export interface StorePlan {
  /** JSON in ASCII that says which column or table each field goes to. Its form may change. */
  readonly layout: string;
  /** The statements for each database. */
  readonly sql: readonly (StoreSql & { readonly dialect: Dialect })[];
}

/**
 * The plan that the stores of `jdbc` and `typescript` carry for a root.
 *
 * ```ts
 * import { loadModel, type RecordEntity, storePlan } from "@sofa/cli";
 * import { match } from "node:assert/strict";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order") as RecordEntity;
 * match(storePlan(order).sql[0].find!, /FROM "order_item"/);
 * ```
 */
export function storePlan(entity: RecordEntity): StorePlan {
  const { root, all } = rootTables(entity);
  return {
    layout: laidOut(layoutOf(root, all), "")
      .replace(/[^\n -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
    sql: dialects.map((dialect) => ({ dialect, ...dialectOf(dialect).store(root, all) })),
  };
}

/** JSON in which what is short stays on one line. */
function laidOut(value: unknown, indent: string): string {
  const flat = JSON.stringify(value);
  if (typeof value !== "object" || indent.length + flat.length <= 88) return flat;
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const lines = Object.entries(value!).filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${inner}${isList ? "" : `"${key}":`}${laidOut(item, inner)}`);
  return `${flat[0]}\n${lines.join(",\n")}\n${indent}${flat.at(-1)}`;
}
