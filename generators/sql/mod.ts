/**
 * The `sql` generator: tables for PostgreSQL or SQLite, and the migrations that lead to them.
 *
 * @module
 */

import {
  defineGenerator,
  dialects,
  type Generator,
  type MigrationOptions,
  type MigrationState,
  migrationState,
  z,
} from "@sofa/cli/template";
import schema from "./schema.ts";

/**
 * Writes today's `schema.sql`, and a file in `migrations/` for each change of the tables.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import sql from "@sofa/cli/generators/sql";
 * import { ok } from "node:assert/strict";
 *
 * const files = await render({ schemas: ["examples/shop/schemas"], generators: [{ use: sql }] });
 * ok(files.some(({ path }) => path === "db/sql/schema.sql"));
 * ```
 */
const sql: Generator<MigrationOptions, MigrationState> = defineGenerator<
  MigrationOptions,
  MigrationState
>({
  name: "sql",
  options: z.strictObject({
    dialect: z.enum(dialects).default(dialects[0]),
    allow: z.array(z.string()).default([]),
    released: z.int().min(0).optional(),
    tool: z.enum(["flyway"]).optional(),
  }),
  // Not under generated/, which people delete and keep out of git.
  naming: ({ id }) => ({ folder: `db/${id}` }),
  shares: "migrations",
  state: migrationState,
  templates: { schema },
});
export default sql;
