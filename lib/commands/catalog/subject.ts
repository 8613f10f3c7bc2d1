// What `--subject` means for `add` and `diff`: one record, and the versions of that subject.

import { embeddedTypes } from "../../bindings/embedded.ts";
import { placeOf, warningsOf } from "../../bindings/passed_over.ts";
import { listed } from "../../bindings/subject_history.ts";
import type { Version, Versions } from "../../bindings/versions.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { nearest, quote, suggest } from "../../diagnostics/suggest.ts";
import type { NamedSchema } from "../../schema/types.ts";
import { showDiagnostics } from "../terminal.ts";
import type { Call } from "./call.ts";

/** The versions of the one subject that is loaded, whatever their names, oldest first. */
export function versionsOfSubject(versions: Versions): Version[] {
  return versions.all().sort((a, b) => a.version - b.version);
}

/** The one type of some files that is meant for the subject. */
export function oneType(
  named: ReadonlyMap<string, NamedSchema>,
  { versions, flags: { subject, record } }: Call,
): NamedSchema {
  if (record !== undefined) {
    const type = named.get(record);
    if (type) return type;
    const hint = suggest(record, named.keys());
    throw new SofaError(`These files define no ${quote(record)}`, { hint });
  }
  const all = [...named.values()];
  const embedded = embeddedTypes(all);
  const outermost = all.filter(({ fullname }) => !embedded.has(fullname));
  if (outermost.length === 1) return outermost[0];
  // Records that hold each other are all embedded.
  const candidates = outermost.length > 0
    ? outermost
    : all.filter((type) => type.kind === "record" && type.topLevel);
  const present = named.get(versionsOfSubject(versions).at(-1)?.name ?? "");
  const chosen = candidates.length === 1 ? candidates[0] : present;
  if (chosen) return chosen;
  const names = listed(candidates.map(({ fullname }) => fullname));
  throw new SofaError(
    `The subject ${quote(subject!)} takes one record, and these are several: ${names}`,
    {
      hint: "Name one with --record.",
    },
  );
}

/** Names the versions of a subject that were passed over. It gives the newest, if that is one. */
export function notePassedOver(versions: Versions, subject: string): string | undefined {
  const passed = versions.passedOver().filter((each) => each.subject === subject);
  if (passed.length === 0) return undefined;
  showDiagnostics(warningsOf(passed));
  const newest = passed.findLast(({ enabled }) => enabled !== false);
  const isOutgrown = versions.all().some((each) =>
    each.subject === subject && each.enabled && each.version > newest?.version!
  );
  return newest && !isOutgrown ? placeOf(newest) : undefined;
}

/**
 * What to say of a subject with no versions. It throws if one of nearly that name has the record,
 * since a slip would otherwise make every diff pass.
 */
export async function emptySubject({ versions, open }: Call, name: string): Promise<string> {
  const subject = versions.store.subjectOf(name);
  const message = `the subject ${quote(subject)} has no versions`;
  const others = (await versions.store.subjects!()).filter((each) => each !== subject);
  const near = nearest(subject, others);
  if (near === undefined) return message;
  const hasRecord = await open(near).then((other) => other.of(name).length > 0, () => false);
  if (!hasRecord) return `${message}. Did you mean ${quote(near)}?`;
  throw new SofaError(`Cannot compare ${name}: ${message}`, {
    hint: `Did you mean ${
      quote(near)
    }, which has this record? If not, "sofa catalog add" starts it.`,
  });
}
