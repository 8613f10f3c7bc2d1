import { storageOf } from "../view/storage.ts";
import type { Column } from "../view/types.ts";
import { nonNull } from "../../model/type_helpers.ts";
import { type Dialect, dialectOf, dialects } from "./list.ts";
import type { Type } from "../../model/types.ts";
import type { Logical } from "../../schema/types.ts";

/**
 * The SQL type of a column that holds values of an Avro type; by default in PostgreSQL.
 *
 * ```ts
 * import { sqlType } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const price = { kind: "bytes", logicalType: "decimal", precision: 9, scale: 2, props: {} } as const;
 * strictEqual(sqlType(price), "numeric(9, 2)");
 * strictEqual(sqlType(price, "sqlite"), "TEXT");
 * ```
 */
export function sqlType(type: Type, dialect?: Dialect): string {
  const { precision, scale } = nonNull(type) as Logical;
  const stored = { storage: storageOf(type), precision, scale };
  // In `types.map(sqlType)` the second argument is an index.
  return dialectOf(dialects.find((name) => name === dialect)).type(stored);
}

/**
 * The SQL type of a column of a table: {@link sqlType}, but with the column's length.
 *
 * ```ts
 * import { columnType, loadModel, tables } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const [order] = tables(await loadModel("examples/shop/schemas"));
 * strictEqual(columnType(order.key[0]), "uuid");
 * ```
 */
export function columnType({ type, length }: Column, dialect?: Dialect): string {
  if (length === undefined) return sqlType(type, dialect);
  return dialectOf(dialects.find((name) => name === dialect)).type({ storage: "string", length });
}

/**
 * The type of a column in a Liquibase changelog for PostgreSQL.
 *
 * ```ts
 * import { liquibaseType } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(liquibaseType({ kind: "long", props: {} }), "BIGINT");
 * ```
 */
export function liquibaseType(type: Type): string {
  return sqlType(type).toUpperCase();
}

/** Another name for {@link liquibaseType}. */
export const liquidBaseType: (type: Type) => string = liquibaseType;
