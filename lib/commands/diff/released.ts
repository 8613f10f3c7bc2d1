// Whether all that the other side has released still stands, and nothing competes with ours.

import { basename, extname, resolve } from "node:path";
import { quote } from "../../diagnostics/suggest.ts";
import { textHashOf } from "../../runner/output/disk.ts";
import { migrationKey } from "../../runner/output/migration_files.ts";
import type { Prepared } from "../../runner/prepare.ts";
import type { States } from "../../runner/render/render_plans.ts";
import { displayPath } from "../../schema/read_source.ts";
import { DISK } from "../past/files.ts";
import { type Claim, type Clash, holderOf, ledgerOf } from "../past/ledger.ts";
import { lostClaims, rivalClaims } from "../past/ledger.ts";
import { type PastProject, releasedFiles } from "../past/project.ts";
import type { Finding } from "./finding.ts";

const MOST_NAMED = 10;

/** A finding for each generator whose released numbers today's lock file has changed or lacks. */
export function lockFindings(
  { name }: PastProject,
  theirs: States,
  ours: States,
  { model }: Prepared,
  restore: string,
): Finding[] {
  return [...theirs].flatMap(([generator, state]) => {
    const released = ledgerOf(state);
    const lost = released ? lostClaims(released, ledgerOf(ours.get(generator)), model) : [];
    return findingsOf(generator, lost, restore, (claim, other) => {
      const now = other ? hereText(claim, other) : "which is gone";
      return `The lock file went backwards: in ${name} ${claimText(claim)}, ${now}`;
    });
  });
}

/** A finding for each generator that has given out a number which the ref has since, too. */
export function rivalFindings(
  ref: string,
  [base, theirs, ours]: readonly States[],
  { model }: Prepared,
): Finding[] {
  const hint = `Merge ${ref} or rebase onto it, and then run "sofa rebase --onto ${ref}".`;
  return [...theirs.keys()].flatMap((generator) => {
    const [start, their, our] = [base, theirs, ours].map((it) => ledgerOf(it.get(generator)));
    const rivals = their && our ? rivalClaims(start, their, our, model) : [];
    const describe = (claim: Claim, other?: Claim) =>
      `${ref} has moved on: there ${claimText(claim)}, ${hereText(claim, other!)}`;
    return findingsOf(generator, rivals, hint, describe);
  });
}

function findingsOf(
  generator: string,
  clashes: readonly Clash[],
  hint: string,
  describe: (claim: Claim, other?: Claim) => string,
): Finding[] {
  const messages = clashes.slice(0, MOST_NAMED).map((clash) => describe(...clash));
  if (clashes.length > MOST_NAMED) {
    messages.push(`The same holds for ${clashes.length - MOST_NAMED} more`);
  }
  return messages.map((message) => ({ store: "lock", generator, message, hint, verdict: "break" }));
}

function hereText(theirs: Claim, ours: Claim): string {
  const text = claimText(ours);
  return text === claimText(theirs) ? "and here it is defined otherwise" : `and here ${text}`;
}

function claimText(claim: Claim): string {
  return `${claim.noun} ${claim.number} is ${holderOf(claim)}`;
}

/** A finding for each file of a released migration that was changed or removed. */
export function fileFindings(project: PastProject, states: States, prepared: Prepared): Finding[] {
  const released = releasedFiles(project, states, prepared);
  const contents = project.files.read(released.map(({ path }) => path));
  const stayed = new Set(released.map(({ here }) => here));
  let moved: Map<string | undefined, string[]> | undefined;
  function successorsOf(path: string): string[] {
    moved ??= Map.groupBy(
      prepared.plans.filter(({ generator }) => generator.definition.state)
        .flatMap(({ shared }) => DISK.list(resolve(prepared.config.base, shared.folder)))
        .filter((file) => !stayed.has(file)),
      migrationKey,
    );
    return moved.get(migrationKey(path))?.filter((it) => extname(it) === extname(path)) ?? [];
  }

  return released.flatMap(({ path, here }, index): Finding[] => {
    const places = DISK.has(here) ? [here] : successorsOf(here);
    if (DISK.read(places).some((it) => textHashOf(it) === textHashOf(contents[index]))) return [];
    const message = places.length > 0
      ? `The released migration ${displayPath(places[0])} was changed`
      : `The released migration ${displayPath(here)} was removed`;
    const hint =
      `Databases may have run it. Restore ${quote(basename(path))} from ${project.name}, ` +
      "and put the change in a new migration.";
    return [{ store: "lock", message, hint, verdict: "break" }];
  });
}
