// The actions that hold schema files against a catalog.

import { resolve } from "node:path";
import { StoredCatalog } from "../../bindings/catalog.ts";
import { changesBetween } from "../../bindings/changes.ts";
import { embeddedTypes } from "../../bindings/embedded.ts";
import { IncompatibleSchemaError } from "../../bindings/errors.ts";
import { admit, judge, storable } from "../../bindings/admission.ts";
import { ParsedSchema } from "../../bindings/schema.ts";
import type { Versions } from "../../bindings/versions.ts";
import { diagnostic } from "../../diagnostics/diagnostic.ts";
import { printable } from "../../diagnostics/format.ts";
import { Report } from "../../diagnostics/report.ts";
import { loadSchemas } from "../../schema/load_schemas.ts";
import type { NamedSchema } from "../../schema/types.ts";
import type { Call } from "./call.ts";
import { say, showDiagnostics } from "../terminal.ts";

/** Adds the schemas of some files. If the catalog's rules refuse one, none is added. */
export async function add({ versions, args, flags }: Call): Promise<void> {
  const types = await typesIn(args, versions);
  const report = new Report();
  for (const type of types) {
    const subject = versions.store.subjectOf(type.fullname);
    try {
      admit(storable(ParsedSchema.of(type), versions), versions.of(type.fullname), subject, flags);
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
    showDiagnostics(warnings.map((warning) => diagnostic("warning", warning)));
    const state = `is version ${version} already${enabled ? "" : ", which is disabled"}`;
    say(`${name}: ${added ? `added as version ${version}` : state}`);
  }
}

/** Says what adding some files would change. The exit code is 1 if a change is breaking. */
export async function diff({ versions, args }: Call): Promise<number> {
  let exitCode = 0;
  for (const type of await typesIn(args, versions)) {
    const schema = ParsedSchema.of(type);
    const earlier = versions.of(type.fullname);
    const same = earlier.findLast((each) => each.schema.toString() === schema.toString());
    const newest = versions.current(type.fullname) ?? earlier.at(-1);
    if (!newest || same === newest) {
      say(`${type.fullname}: ${newest ? `the same as version ${newest.version}` : "new"}`);
      continue;
    }
    // Also going back to an earlier version is breaking, if that cannot read the later ones.
    const { ambiguous, breaking, warnings } = judge(schema, earlier);
    const errors = ambiguous.length > 0 ? ambiguous : breaking;
    if (errors.length > 0) exitCode = 1;
    const verdict = errors.length > 0 ? "a breaking change" : "a compatible change";
    const back = same ? `, back to version ${same.version}` : "";
    say(`${type.fullname}: ${verdict} from version ${newest.version}${back}`);
    const lines = [
      ...changesBetween(newest.schema.type, type),
      ...errors.map(({ field, reason }) => `breaking: ${field}: ${reason}`),
      ...warnings.map(({ field, reason }) => `warning: ${field}: ${reason}`),
    ];
    for (const line of lines) say(`  ${printable(line)}`);
  }
  return exitCode;
}

/**
 * The types that files mean for a catalog: their outermost records, any type that is part of no
 * other, and any that the catalog has already.
 */
async function typesIn(paths: readonly string[], versions: Versions): Promise<NamedSchema[]> {
  const report = new Report();
  const { named } = await loadSchemas(paths.map((path) => ({ path })), resolve(), report);
  if (!report.failed && named.size === 0) {
    report.error("These files define no named type", { hint: "A catalog keeps schemas by name." });
  }
  report.check();
  showDiagnostics(report.diagnostics);
  const embedded = embeddedTypes([...named.values()]);
  return [...named.values()].filter((type) =>
    (type.kind === "record" && type.topLevel) || !embedded.has(type.fullname) ||
    versions.of(type.fullname).length > 0
  );
}
