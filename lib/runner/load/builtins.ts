import type { AnyGenerator } from "../../config/config.ts";

/** The built-in generators. Each is imported only when a run needs it. */
export const BUILT_INS: ReadonlyMap<string, () => Promise<{ default: AnyGenerator }>> = new Map<
  string,
  () => Promise<{ default: AnyGenerator }>
>([
  ["connect", () => import("../../../generators/connect/mod.ts")],
  ["flatbuffers", () => import("../../../generators/flatbuffers/mod.ts")],
  ["java", () => import("../../../generators/java/mod.ts")],
  ["jdbc", () => import("../../../generators/jdbc/mod.ts")],
  ["liquibase", () => import("../../../generators/liquibase/mod.ts")],
  ["python", () => import("../../../generators/python/mod.ts")],
  ["serde", () => import("../../../generators/serde/mod.ts")],
  ["sql", () => import("../../../generators/sql/mod.ts")],
  ["typescript", () => import("../../../generators/typescript/mod.ts")],
  ["docs", () => import("../../../generators/docs/mod.ts")],
  ["plantuml", () => import("../../../generators/plantuml/mod.ts")],
]);
