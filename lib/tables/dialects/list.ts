// The one file outside a dialect's folder that knows it.

import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import type { SqlDialect } from "./dialect.ts";
import { postgresql } from "./postgresql/mod.ts";
import { sqlite } from "./sqlite/mod.ts";

/** A database that SOFA writes SQL for. */
export type Dialect = "postgresql" | "sqlite";

const HOMES: Record<Dialect, SqlDialect> = { postgresql, sqlite };

/** The names of the databases that SOFA writes SQL for. The first is the default. */
export const dialects: readonly Dialect[] = Object.freeze(Object.keys(HOMES) as Dialect[]);

/** The dialect of a name; with none, the default. */
export function dialectOf(name: Dialect = dialects[0]): SqlDialect {
  if (dialects.includes(name)) return HOMES[name];
  throw new SofaError(`Unknown dialect ${quote(name)}`, { hint: suggest(name, dialects) });
}
