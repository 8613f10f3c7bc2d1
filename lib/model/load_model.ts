import { resolve } from "node:path";
import { Report } from "../diagnostics/report.ts";
import { loadSchemas } from "../schema/load_schemas.ts";
import { buildModel } from "./build_model.ts";
import { analyse } from "./roles.ts";
import type { Model } from "./types.ts";

/**
 * Reads schema files, folders and globs into the model, under Avro's own names.
 *
 * ```ts
 * import { loadModel } from "@sofa/cli";
 * import { equal } from "node:assert/strict";
 *
 * const model = await loadModel(["examples/shop/schemas"]);
 * equal(model.get("shop.OrderItem")?.role, "dependent");
 * ```
 *
 * @throws {SofaError} with all that is wrong in the schemas.
 */
export async function loadModel(paths: string | readonly string[]): Promise<Model> {
  const report = new Report();
  const list = [paths].flat().map((path) => ({ path }));
  const { named } = await loadSchemas(list, resolve(), report);
  report.check();
  return buildModel(analyse([...named.values()]));
}
