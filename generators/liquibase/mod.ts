/**
 * The `liquibase` generator: changelogs that create and migrate the tables in PostgreSQL.
 *
 * @module
 */

import {
  defineGenerator,
  type Generator,
  type MigrationOptions,
  type MigrationState,
  migrationState,
  z,
} from "@sofa/cli/template";
import schema from "./schema.ts";

/** The options of the `liquibase` generator. */
export type LiquibaseOptions = Omit<MigrationOptions, "dialect">;

/**
 * Writes the master `changelog.xml`, and a file in `changes/` for each change of the tables.
 *
 * ```ts
 * import { render } from "@sofa/cli";
 * import liquibase from "@sofa/cli/generators/liquibase";
 * import { ok } from "node:assert/strict";
 *
 * const schemas = ["examples/shop/schemas"];
 * const files = await render({ schemas, generators: [{ use: liquibase }] });
 * ok(files.some(({ path }) => path === "db/liquibase/changelog.xml"));
 * ```
 */
const liquibase: Generator<LiquibaseOptions, MigrationState> = defineGenerator<
  LiquibaseOptions,
  MigrationState
>({
  name: "liquibase",
  options: z.strictObject({
    allow: z.array(z.string()).default([]),
    released: z.int().min(0).optional(),
  }),
  // Not under generated/, which people delete and keep out of git.
  naming: ({ id }) => ({ folder: `db/${id}` }),
  state: migrationState,
  templates: { schema },
});
export default liquibase;
