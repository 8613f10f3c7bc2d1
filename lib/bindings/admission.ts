// Which schemas a catalog takes as a new version.

import { SofaError } from "../diagnostics/sofa_error.ts";
import { isNamed } from "../schema/names.ts";
import type { Schema as Type } from "../schema/types.ts";
import {
  changedMeanings,
  incompatibilities,
  type Incompatibility,
} from "../evolution/compatibility.ts";
import { strayedFields } from "../evolution/strayed_fields.ts";
import { namedTypesOf } from "./embedded.ts";
import { IncompatibleSchemaError } from "./errors.ts";
import { ParsedSchema, type Schema } from "./schema.ts";
import type { AddOptions } from "./types.ts";
import type { Version, Versions } from "./versions.ts";

/** A schema as a store will give it back. What could not be loaded again is refused now. */
export function storable(given: Schema, versions: Versions): ParsedSchema {
  const schema = ParsedSchema.from(given);
  if (isNamed(schema.type)) {
    return versions.schemaOf({ path: schema.getFullName(), text: schema.toString() });
  }
  throw new SofaError(`A catalog keeps named schemas, and ${schema.getFullName()} has no name`, {
    hint: "Wrap it in a record. For a list of several types, use parseSchemas, and add each.",
  });
}

/** Throws unless a schema may be added. `same` is the version that it is already. */
export function admit(
  schema: ParsedSchema,
  earlier: readonly Version[],
  subject: string,
  { evolve, force }: AddOptions,
): { same?: Version; warnings: string[] } {
  const name = schema.getFullName();
  const equal = earlier.filter((each) => each.schema.toString() === schema.toString());
  // A registry cannot enable a deleted version, so there its schema may become a new one.
  const same = equal.findLast((each) => each.subject === subject && (each.enabled || !each.id));
  const isEmptySubject = !earlier.some((each) => each.subject === subject && each.enabled);
  if (same || earlier.length === 0 || (equal.length > 0 && isEmptySubject)) {
    return { same, warnings: [] };
  }
  const { ambiguous, breaking, losses, warnings } = judge(schema, earlier);
  if (ambiguous.length > 0) {
    throw new IncompatibleSchemaError(
      `This version of ${name} changes what stored bytes mean`,
      ambiguous,
      "Its values would have the same fingerprint, so not even force allows it. Add a new field.",
    );
  }
  if (!evolve) {
    throw new IncompatibleSchemaError(
      `${name} differs from its version ${earlier.at(-1)!.version} in the catalog`,
      breaking,
      "Use evolve to add it as a new version.",
    );
  }
  if (breaking.length > 0 && !force) {
    throw new IncompatibleSchemaError(
      `This version of ${name} cannot read earlier values`,
      breaking,
      "Mend the schema, or use force if no such values are left.",
    );
  }
  return {
    warnings: [
      ...breaking.map(({ field, reason }) => `Earlier values will not read: ${field}: ${reason}`),
      ...losses.map(({ field, reason }) => `Earlier values lose data: ${field}: ${reason}`),
      ...warnings.map(({ field, reason }) => `Older readers may fail: ${field}: ${reason}`),
    ],
  };
}

/** What a new version would do to the earlier ones. Each reason names its versions. */
export interface Verdict {
  /** Its values could not be told from an earlier version's, yet would mean something else. */
  readonly ambiguous: Incompatibility[];
  /** It cannot read earlier values. */
  readonly breaking: Incompatibility[];
  /** It lacks an alias by which the newest version still reads earlier values. */
  readonly losses: Incompatibility[];
  /** Readers of an enabled version cannot read its values. */
  readonly warnings: Incompatibility[];
}

/** Compares a schema with earlier versions, also disabled ones: their values are still around. */
export function judge(next: ParsedSchema, earlier: readonly Version[]): Verdict {
  const twins = earlier.filter(({ schema }) => schema.getFingerprint() === next.getFingerprint());
  const inUse = earlier.filter(({ enabled }) => enabled);
  const newest = inUse.at(-1) ?? earlier.at(-1);
  const name = next.getFullName();
  const written = (versions: readonly Version[], problemsWith: (type: Type) => Incompatibility[]) =>
    gather(versions, name, "written by", problemsWith);

  const [last, now] = [newest?.schema ?? next, next].map(({ type }) => namedTypesOf(type));
  const older = earlier.slice(0, earlier.indexOf(newest!));
  const strayed = (wanted: string) =>
    written(
      older,
      (type) =>
        strayedFields(namedTypesOf(type), last, now).filter(({ effect }) => effect === wanted),
    );
  const misread = written(twins, (type) => changedMeanings(next.type, type));
  const unread = [
    ...written(earlier, (type) => incompatibilities(next.type, type)),
    ...strayed("misread"),
  ];
  // In a registry a value names its version by an id, so there a new meaning is only breaking.
  const hasIds = earlier.some(({ id }) => id !== undefined);
  const onlyMisread = misread.filter(({ field }) => !unread.some((each) => each.field === field));
  return {
    ambiguous: hasIds ? [] : misread,
    breaking: hasIds ? [...unread, ...onlyMisread] : unread,
    losses: [...strayed("lost"), ...newest ? lostNames(newest.schema.type, next.type) : []],
    warnings: gather(inUse, name, "read by", (type) => incompatibilities(type, next.type)),
  };
}

/** The versions of a former name are only compared, and read, while it is an alias. */
function lostNames(last: Type, next: Type): Incompatibility[] {
  if (!isNamed(last) || !isNamed(next)) return [];
  return last.aliases.filter((alias) => alias !== next.fullname && !next.aliases.includes(alias))
    .map((alias) => ({
      field: next.fullname,
      reason: `without the alias ${alias}, it does not read the values of that name`,
    }));
}

/** The problems with each version, with the same problem of several versions as one. */
function gather(
  versions: readonly Version[],
  ownName: string,
  role: string,
  problemsWith: (type: Type) => Incompatibility[],
): Incompatibility[] {
  const all = versions.flatMap(({ schema, name, version }) =>
    problemsWith(schema.type).map((problem) => ({ ...problem, name, version }))
  );
  const groups = Map.groupBy(all, ({ field, reason, name }) => `${field} ${reason} ${name}`);
  return [...groups.values()].map((same) => {
    const [{ field, reason, name }] = same;
    const numbers = [...new Set(same.map(({ version }) => version))];
    const which = `version${numbers.length > 1 ? "s" : ""} ${numbers.join(", ")}`;
    return {
      field,
      reason: `${reason} (${role} ${which}${name === ownName ? "" : ` of ${name}`})`,
    };
  });
}
