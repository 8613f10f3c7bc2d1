// The actions that hold schema files against a catalog.

import { resolve } from "node:path";
import { StoredCatalog } from "../../bindings/catalog.ts";
import { changesBetween } from "../../bindings/changes.ts";
import { embeddedTypes } from "../../bindings/embedded.ts";
import { IncompatibleSchemaError } from "../../bindings/errors.ts";
import { admit, judge, storable } from "../../bindings/admission.ts";
import { ParsedSchema } from "../../bindings/schema.ts";
import type { Version } from "../../bindings/versions.ts";
import { diagnostic } from "../../diagnostics/diagnostic.ts";
import { printable } from "../../diagnostics/format.ts";
import { Report } from "../../diagnostics/report.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { loadSchemas } from "../../schema/load_schemas.ts";
import type { NamedSchema } from "../../schema/types.ts";
import type { Call } from "./call.ts";
import { emptySubject, notePassedOver, oneType, versionsOfSubject } from "./subject.ts";
import { say, showDiagnostics } from "../terminal.ts";

/** Adds the schemas of some files. If the catalog's rules refuse one, none is added. */
export async function add(call: Call): Promise<void> {
  const { versions, flags } = call;
  const types = await typesIn(call);
  const report = new Report();
  const judged = new Map<NamedSchema, string[]>();
  for (const type of types) {
    const subject = versions.store.subjectOf(type.fullname);
    notePassedOver(versions, subject);
    const schema = storable(ParsedSchema.of(type), versions);
    const earlier = flags.subject ? versionsOfSubject(versions) : versions.earlier(schema);
    const evolve = flags.evolve || !earlier.some((each) => each.subject === subject);
    try {
      judged.set(type, admit(schema, earlier, subject, { ...flags, evolve }).warnings);
    } catch (error) {
      if (!(error instanceof IncompatibleSchemaError)) throw error;
      const [message, ...lines] = error.message.split("\n  ");
      const advice = lines.pop()!.replace(/\b(evolve|force)\b/g, "--$1");
      report.error(message, { at: type.at, hint: [...lines, advice].join("\n") });
    }
  }
  report.check();

  const catalog = new StoredCatalog(versions);
  for (const type of types) {
    const { name, version, added, enabled, warnings } = await catalog
      .addSchema(ParsedSchema.of(type), flags);
    const all = flags.subject ? judged.get(type)! : warnings;
    showDiagnostics(all.map((warning) => diagnostic("warning", warning)));
    const state = `is version ${version} already${enabled ? "" : ", which is disabled"}`;
    say(`${name}: ${added ? `added as version ${version}` : state}`);
  }
}

/** Says what adding some files would change. The exit code is 1 if a change is breaking. */
export async function diff(call: Call): Promise<number> {
  const { versions, flags } = call;
  let exitCode = 0;
  for (const type of await typesIn(call)) {
    const schema = ParsedSchema.of(type);
    const earlier = comparedWith(schema, call);
    const unread = notePassedOver(
      versions,
      earlier.at(-1)?.subject ?? versions.store.subjectOf(type.fullname),
    );
    if (unread) {
      throw new SofaError(`Cannot compare ${type.fullname} with ${unread}, which is the newest`, {
        hint: "Only the registry's own rules can judge this change.",
      });
    }
    const same = earlier.findLast((each) => each.schema.toString() === schema.toString());
    const newest = earlier.findLast(({ enabled }) => enabled) ?? earlier.at(-1);
    if (!newest) {
      const why = flags.subject ? `; ${await emptySubject(call, type.fullname)}` : "";
      say(`${type.fullname}: new${printable(why)}`);
      continue;
    }
    if (same === newest) {
      say(`${type.fullname}: the same as version ${newest.version}`);
      continue;
    }
    // Also going back to an earlier version is breaking, if that cannot read the later ones.
    const { ambiguous, breaking, losses, warnings } = judge(schema, earlier);
    const errors = ambiguous.length > 0 ? ambiguous : breaking;
    if (errors.length > 0) exitCode = 1;
    const verdict = errors.length > 0 ? "a breaking change" : "a compatible change";
    const back = same ? `, back to version ${same.version}` : "";
    const was = newest.name === type.fullname ? "" : ` (${newest.name})`;
    say(`${type.fullname}: ${verdict} from version ${newest.version}${was}${back}`);
    const lines = [
      ...changesBetween(newest.schema.type, type),
      ...errors.map(({ field, reason }) => `breaking: ${field}: ${reason}`),
      ...[...losses, ...warnings].map(({ field, reason }) => `warning: ${field}: ${reason}`),
    ];
    for (const line of lines) say(`  ${printable(line)}`);
  }
  return exitCode;
}

/** The versions that a schema is held against, oldest first. */
function comparedWith(schema: ParsedSchema, { versions, flags }: Call): readonly Version[] {
  if (flags.subject) return versionsOfSubject(versions);
  const earlier = versions.earlier(schema);
  // In a registry, a record is more often under its topic's subject than under its own name.
  return earlier.length > 0 ? earlier : versions.history(schema.getFullName());
}

/**
 * The types that files mean for a catalog: their outermost records, any type that is part of no
 * other, and any that the catalog has already.
 */
async function typesIn(call: Call): Promise<NamedSchema[]> {
  const { args: paths, versions, flags } = call;
  const report = new Report();
  const files = paths.map((path) => ({ path }));
  const { named } = await loadSchemas(files, resolve(), report, [], [], flags.lenient);
  if (!report.failed && named.size === 0) {
    report.error("These files define no named type", { hint: "A catalog keeps schemas by name." });
  }
  if (report.failed && versions.store.isShared && !flags.lenient) {
    const lenient = new Report();
    await loadSchemas(files, resolve(), lenient, [], [], true);
    if (!lenient.failed && named.size > 0) report.warn("With --lenient, these files are taken");
  }
  report.check();
  showDiagnostics(report.diagnostics);
  if (flags.subject) return [oneType(named, call)];
  const embedded = embeddedTypes([...named.values()]);
  return [...named.values()].filter((type) =>
    (type.kind === "record" && type.topLevel) || !embedded.has(type.fullname) ||
    versions.of(type.fullname).length > 0
  );
}
