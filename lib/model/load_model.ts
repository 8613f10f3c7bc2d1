import { resolve } from "node:path";
import { Report } from "../diagnostics/report.ts";
import { loadSchemas } from "../schema/load_schemas.ts";
import { buildModel } from "./build_model.ts";
import { checkRoots } from "./check_roots.ts";
import { analyse } from "./roles.ts";
import type { Model } from "./types.ts";

/** How {@link loadModel} reads. The keys mean what they mean in a config. */
export interface LoadModelOptions {
  /** Folders in which an IDL import is looked for, if it is not beside the file that imports it. */
  readonly importPaths?: readonly string[];
  /** Full names of records that are roots although other records refer to them. */
  readonly roots?: readonly string[];
}

/**
 * Reads schema files, folders and globs into the model, under Avro's own names.
 *
 * ```ts
 * import { loadModel } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const model = await loadModel(["examples/shop/schemas"]);
 * strictEqual(model.get("shop.OrderItem")?.role, "dependent");
 * ```
 *
 * @throws {SofaError} with all that is wrong in the schemas.
 */
export async function loadModel(
  paths: string | readonly string[],
  { importPaths = [], roots }: LoadModelOptions = {},
): Promise<Model> {
  const report = new Report();
  const list = (paths: string | readonly string[]) => [paths].flat().map((path) => ({ path }));
  const { named } = await loadSchemas(list(paths), resolve(), report, list(importPaths));
  if (!report.failed) checkRoots(roots, named, report);
  report.check();
  return buildModel(analyse([...named.values()], roots));
}
