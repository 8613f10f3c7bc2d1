import type { Model } from "../../model/types.ts";
import { modelOf } from "../../model/build_model.ts";
import { type Dialect, dialectOf } from "../dialects/list.ts";
import { tables } from "../view/tables.ts";
import type { Table } from "../view/types.ts";
import { compare, type Comparison } from "./compare.ts";
import { takeSnapshot } from "./snapshot.ts";

/** All the tables of a model, or some of them. */
type Tables = Model | readonly Table[];

const NO_MODEL: Model = { entities: [], get: () => undefined };

/** What happens to the tables between two versions, with every loss. It needs no lock file. */
export function tableEffects(before: Tables, now: Tables, name?: Dialect): Comparison {
  const dialect = dialectOf(name);
  const viewOf = (side: Tables) => "entities" in side ? tables(side) : side;
  const model = "entities" in now ? now : now[0] && modelOf(now[0].record);
  const snapshot = takeSnapshot(viewOf(before), dialect, dialect.keepsComments);
  return compare(snapshot, viewOf(now), model ?? NO_MODEL, dialect);
}
