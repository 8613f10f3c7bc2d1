// The actions on the versions that a catalog has.

import { StoredCatalog } from "../../bindings/catalog.ts";
import { warningsOf } from "../../bindings/passed_over.ts";
import { prettyJson } from "../../bindings/stores/folder.ts";
import type { Version, Versions } from "../../bindings/versions.ts";
import { printable } from "../../diagnostics/format.ts";
import { quote } from "../../diagnostics/suggest.ts";
import type { Call } from "./call.ts";
import { UsageError } from "../flags.ts";
import { say, sayData, showDiagnostics } from "../terminal.ts";
import { notePassedOver, versionsOfSubject } from "./subject.ts";

/** Prints a table of the versions. */
export function list({ versions, args: [only], flags: { subject } }: Call): void {
  const passedOver = versions.passedOver();
  showDiagnostics(warningsOf(passedOver));
  const all = only !== undefined
    ? versions.of(only)
    : subject
    ? versionsOfSubject(versions)
    : versions.all();
  if (only !== undefined && all.length === 0) throw versions.missing(only, "");
  if (all.length === 0) {
    if (passedOver.length > 0) return say("The catalog has no version that can be read");
    return say(subject ? `The subject ${quote(subject)} has no versions` : "The catalog is empty");
  }
  const inRegistry = all[0].id !== undefined;
  const rows = [
    ["name", "version", "status", versions.store.framing.keyName, inRegistry ? "subject" : ""],
    ...all.map(({ name, version, enabled, key, subject }) => [
      name,
      String(version),
      enabled ? "enabled" : "disabled",
      key,
      inRegistry ? printable(subject) : "",
    ]),
  ];
  const widths = rows[0].map((_, at) => rows.reduce((n, row) => Math.max(n, row[at].length), 0));
  for (const row of rows) say(row.map((cell, at) => cell.padEnd(widths[at])).join("  ").trimEnd());
}

/** Prints one version's schema. */
export function show({ versions, args: [name, number] }: Call): void {
  sayData(prettyJson(versionOf(versions, name, number).schema.toString()).trimEnd());
}

/** Disables a version, or all of a name. */
export function disable(call: Call): Promise<void> {
  return change(call, "disable");
}

/** Enables a version, or all of a name. */
export function enable(call: Call): Promise<void> {
  return change(call, "enable");
}

async function change({ versions, args }: Call, verb: "enable" | "disable"): Promise<void> {
  const [name, number] = [args[0], numberOf(args[1])];
  await new StoredCatalog(versions)[`${verb}Schema`](name, number);
  say(`${name}: ${number === undefined ? "every version" : `version ${number}`} is ${verb}d`);
}

/** The version that a name and a number stand for. With no number, the newest enabled one. */
export function versionOf(versions: Versions, name: string, text: string | undefined): Version {
  const number = numberOf(text);
  const all = versions.history(name);
  notePassedOver(versions, all[0]?.subject ?? versions.store.subjectOf(name));
  const found = number === undefined
    ? all.findLast(({ enabled }) => enabled) ?? all.at(-1)
    : all.findLast(({ version }) => version === number);
  if (found) return found;
  throw versions.missing(name, `Version ${number}`);
}

function numberOf(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  if (/^\d+$/.test(text)) return Number(text);
  throw new UsageError(
    `A version is a number, not ${quote(text)}`,
    '"sofa catalog list" has them.',
  );
}
