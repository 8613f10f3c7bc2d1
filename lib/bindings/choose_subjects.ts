// Which versions of a registry code is generated from. What is left out is named.

import type { Details, Span } from "../diagnostics/diagnostic.ts";
import { Report } from "../diagnostics/report.ts";
import { quote, suggest } from "../diagnostics/suggest.ts";
import { isNamed } from "../schema/names.ts";
import { parseJson } from "../schema/parse_json.ts";
import { resolve } from "../schema/resolve.ts";
import type { Schema } from "../schema/types.ts";
import { placeOf, warningsOf } from "./passed_over.ts";
import { matcherOf } from "./stores/registry/subjects.ts";
import type { PassedOver } from "./stores/store.ts";
import { differ, holdsAllOf, leadersOf, listed, newestOfEach } from "./subject_history.ts";
import type { Version, Versions } from "./versions.ts";

/** A catalog in a config. */
export interface CatalogEntry {
  readonly location: string;
  readonly at?: Span;
  /** The subjects of a registry that it selects, each with its place in the config. */
  readonly subjects?: readonly { readonly pattern: string; readonly at?: Span }[];
  /** Whether the filters of every generator leave a type out. */
  readonly isFilteredOut?: (fullname: string) => boolean;
}

const HOW_TO_SELECT =
  'Select subjects in "schemas": { registry: <URL>, subjects: ["orders-*", "!orders-old"] }.';
const MOST_NAMED = 20;

/** The versions that a config's entry stands for. */
export async function chooseSubjects(
  entry: CatalogEntry,
  versions: Versions,
  lenient: boolean,
  report: Report,
): Promise<Version[]> {
  await checkPatterns(entry, versions, report);
  return oneOfEachName(newestOfSubjects(entry, versions, lenient, report), versions, entry, report);
}

/** Refuses a pattern that selects nothing, since it is likely a slip. */
async function checkPatterns(entry: CatalogEntry, versions: Versions, report: Report) {
  const found = [...versions.all(), ...versions.passedOver()].map(({ subject }) => subject);
  let known: string[] | undefined;
  for (const { pattern, at } of entry.subjects ?? []) {
    if (pattern.startsWith("!") || found.some(matcherOf(pattern))) continue;
    known ??= await versions.store.subjects!();
    const hint = suggest(pattern, known);
    report.error(`No subject of the registry is selected by ${quote(pattern)}`, { at, hint });
  }
}

/**
 * The newest version of each subject. A config that takes a whole registry gets a warning for a
 * subject that is of no use, and an error only where an earlier version gave it code.
 */
function newestOfSubjects(
  { subjects, at }: CatalogEntry,
  versions: Versions,
  lenient: boolean,
  report: Report,
): Version[] {
  const chosen: Version[] = [];
  const skipped: PassedOver[] = [];
  const passed = Map.groupBy(versions.passedOver(), ({ subject }) => subject);
  const live = Map.groupBy(versions.all().filter((each) => each.enabled), ({ subject }) => subject);
  for (const subject of [...new Set([...live.keys(), ...passed.keys()])].sort()) {
    const own = (live.get(subject) ?? []).sort((a, b) => a.version - b.version);
    const newest = own.at(-1);
    const isNeeded = (below: number) =>
      own.some(({ version, schema }) => version < below && isNamed(schema.type));
    const unread = passed.get(subject)?.findLast(({ version = Infinity, enabled }) =>
      enabled !== false && version > (newest?.version ?? 0)
    );
    if (unread) {
      const isNamedInFull = subjects?.some(({ pattern }) => pattern === subject);
      if (!isNamedInFull && !isNeeded(Infinity)) skipped.push(unread);
      else {
        report.error(`Cannot generate from ${placeOf(unread)}: ${unread.reason}`, {
          at,
          hint: `An earlier version is not taken in its place. ${HOW_TO_SELECT}`,
        });
      }
    }
    if (unread || !newest) continue;

    const { type } = newest.schema;
    const faults = faultsOf(newest, lenient);
    const isWanted = subjects !== undefined || isNeeded(newest.version);
    const pass = (version: number, reason: string) => skipped.push({ subject, version, reason });
    if (!holdsName(type)) pass(newest.version, "it has no named type");
    else if (!isWanted && !isNamed(type)) pass(newest.version, UNSELECTED);
    else if (!isWanted && faults.failed) pass(newest.version, invalid(faults));
    else {
      faults.diagnostics.forEach((each) => report.add(each));
      if (!faults.failed) chosen.push(newest);
    }

    // A subject that has had several records: one was renamed, or its topic has several kinds.
    const others = own.filter(({ name, schema }) => name !== newest.name && isNamed(schema.type));
    for (const older of new Map(others.map((each) => [each.name, each])).values()) {
      const now = `the subject's newest version is ${newest.name}`;
      if (subjects || !isNamed(type)) pass(older.version, `it is ${older.name}, and ${now}`);
      else {
        chosen.push(older);
        report.warn(`${older.name} is generated from ${older.source.path}, although ${now}`, {
          hint: `A subject that is selected gives only its newest version. ${HOW_TO_SELECT}`,
        });
      }
    }
  }
  const hint = subjects ? undefined : HOW_TO_SELECT;
  warningsOf(skipped, MOST_NAMED, hint).forEach((each) => report.add(each));
  return chosen;
}

const UNSELECTED = "it is a union or a collection, whose types are taken only if it is selected";

function invalid({ diagnostics }: Report): string {
  const { message, hint } = diagnostics.find(({ severity }) => severity === "error")!;
  return hint?.includes("lenient") ? `${message}; "lenient: true" reads it` : message;
}

function holdsName(type: Schema): boolean {
  if (type.kind === "union") return type.types.some(holdsName);
  return "elementType" in type ? holdsName(type.elementType) : isNamed(type);
}

/** What is wrong with a version as it was registered, by the rules for code. */
function faultsOf({ source, parts = [source] }: Version, lenient: boolean): Report {
  const report = new Report();
  resolve(parts.map((part) => ({ node: parseJson(part) })), report, { lenient });
  return report;
}

/**
 * Of the subjects that share a name, the one that counts. Unrelated ones are an error, unless the
 * choice costs nothing: no code is made of that name, or one schema holds all the others' values.
 */
function oneOfEachName(
  candidates: readonly Version[],
  versions: Versions,
  { at, isFilteredOut }: CatalogEntry,
  report: Report,
): Version[] {
  const [named, nameless] = [true, false]
    .map((is) => candidates.filter(({ schema }) => isNamed(schema.type) === is));
  const details: Details = { at, hint: HOW_TO_SELECT };
  const chosen = [...Map.groupBy(named, ({ name }) => name)].flatMap(([name, same]) => {
    const subjects = new Set(same.map(({ subject }) => subject));
    const history = versions.of(name).filter(({ subject }) => subjects.has(subject));
    const [newest, leaders] = [newestOfEach(history), leadersOf(history)];
    const winner = newest.at(-1)!;
    const pathsOf = (some: Version[]) => listed(some.map(({ source }) => source.path), MOST_NAMED);
    const isSettled = winner.subject === versions.store.subjectOf(name) || !differ(leaders) ||
      isFilteredOut?.(name) || leaders.every((other) => holdsAllOf(winner.schema, other.schema));
    if (!isSettled) {
      report.error(`Several subjects have a different ${name}: ${pathsOf(leaders)}`, {
        at,
        hint:
          `They are not versions of each other. Give each a config of its own. ${HOW_TO_SELECT}`,
      });
      return [];
    }
    const others = newest.filter(({ schema }) => schema !== winner.schema);
    if (others.length > 0) {
      const reason = `${name} is generated from ${winner.source.path}`;
      report.warn(`Passed over ${pathsOf(others)}: ${reason}`, details);
    }
    return [winner];
  });
  return [...chosen, ...nameless];
}
