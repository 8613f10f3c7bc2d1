import { resolve } from "node:path";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { Report } from "../diagnostics/report.ts";
import { giveProps } from "../schema/given_props.ts";
import { loadSchemas } from "../schema/load_schemas.ts";
import type { GivenProps } from "../schema/types.ts";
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
  /** Whether to read, with a warning, what only older versions of Avro accept. */
  readonly lenient?: boolean;
  /** Custom properties and `aliases` for types and fields, such as `shop.Order.email`. */
  readonly props?: GivenProps;
  /** Takes each warning. By default they are dropped. */
  readonly onWarning?: (warning: Diagnostic) => void;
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
  { importPaths = [], roots, lenient = false, props, onWarning }: LoadModelOptions = {},
): Promise<Model> {
  const report = new Report();
  const list = (paths: string | readonly string[]) => [paths].flat().map((path) => ({ path }));
  const { named } = await loadSchemas(
    list(paths),
    resolve(),
    report,
    list(importPaths),
    [],
    lenient,
  );
  if (!report.failed) {
    giveProps(props, named, report);
    checkRoots(roots, named, report);
  }
  report.check();
  for (const warning of report.diagnostics) onWarning?.(warning);
  return buildModel(analyse([...named.values()], roots));
}
