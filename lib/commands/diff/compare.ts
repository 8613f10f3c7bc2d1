// Compares a project with another state of it. Nothing here writes into either.

import type { Report } from "../../diagnostics/report.ts";
import { compareVersions, type SchemaChange } from "../../evolution/compare_versions.ts";
import { loadConfig } from "../../runner/load/config.ts";
import { readLock } from "../../runner/output/lock_file.ts";
import { keepIgnored } from "../../runner/ignored_props.ts";
import { prepare, type Prepared } from "../../runner/prepare.ts";
import type { States } from "../../runner/render/render_plans.ts";
import { displayPath } from "../../schema/read_source.ts";
import { underOurIds } from "../past/ledger.ts";
import { lockOf, type PastProject, realConfig, statesOf } from "../past/project.ts";
import { findAgainst } from "./against.ts";
import { type Compatibility, demands, type Finding } from "./finding.ts";
import { prepareOther } from "./other_side.ts";
import { fileFindings, lockFindings, rivalFindings } from "./released.ts";
import { storeFindings } from "./stores.ts";
import { valueFindings } from "./values.ts";

/** What to compare. */
export interface Request {
  readonly config: string;
  readonly against: string;
  readonly compatibility: Compatibility;
}

/** What differs, and what that means. */
export interface Comparison {
  /** For a ref, the merge base. */
  readonly commit?: string;
  /** Whether the other side lacks the project. */
  readonly isNew: boolean;
  readonly changes: readonly SchemaChange[];
  readonly findings: readonly Finding[];
}

/** Compares, and reports the warnings. Throws if a side cannot be read. */
export async function compareProject(request: Request, report: Report): Promise<Comparison> {
  const file = realConfig(request.config);
  const config = await loadConfig(file, report);
  const { commit, base, tip } = findAgainst(request.against, file);
  const prepared = await prepare(config, report);
  const states = readLock(lockOf(file));
  const ids = prepared.plans.map(({ generator }) => generator.id);
  const rivals = (start: States, ours: States) =>
    tip
      ? rivalFindings(tip.name, [start, underOurIds(statesOf(tip), states, ids), ours], prepared)
      : [];
  if (!base) return { commit, isNew: true, changes: [], findings: rivals(new Map(), states) };
  if (commit && base.config !== file) {
    report.warn(`${displayPath(file)} is compared with ${base.files.show(base.config)}`, {
      hint: `${base.name} has no config in its place, and today's tree has none in that one.`,
    });
  }

  const old = await prepareOther(base, { prepared, file }, report);
  const oldStates = underOurIds(statesOf(base), states, ids);
  keepIgnored(prepared, states);
  keepIgnored(old, oldStates);
  const changes = compareVersions(old.graph.schemas, prepared.graph.schemas);
  const { findings: stores, next } = await storeFindings({
    ours: { prepared, states },
    theirs: { prepared: old, states: oldStates },
    changes,
    keepsValues: demands(request.compatibility, "backward"),
  });
  const isNeeded = needs(old, stores);
  const findings = [
    ...changes.flatMap((change) => valueFindings(change, request.compatibility, isNeeded)),
    ...stores,
    ...lockFindings(base, oldStates, states, prepared, howToRestore(base, commit)),
    ...fileFindings(base, oldStates, prepared),
    ...rivals(oldStates, next),
  ];
  return { commit, isNew: false, changes, findings };
}

/** Whether messages were written with a type, and no migration was allowed to drop them. */
function needs({ model }: Prepared, stores: readonly Finding[]): (type: string) => boolean {
  const dropped = new Set(
    stores.filter(({ verdict, field }) => verdict === "allowed" && !field).map(({ type }) => type),
  );
  return (type) => {
    const entity = model.get(type);
    return entity?.kind === "record" && entity.isRoot && !dropped.has(type);
  };
}

function howToRestore({ name }: PastProject, commit: string | undefined): string {
  const way = commit
    ? `Run "sofa rebase --onto ${name}", which restores it and the migrations.`
    : `Restore it and the migrations from ${name}, and run SOFA.`;
  return `Old data would be misread once a number is used again. ${way}\n` +
    "To take a released change back, revert the schema, and never the lock file.";
}
