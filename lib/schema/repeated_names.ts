// One name with several definitions, as self-contained files and the topics of a registry have.

import type { Source } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { quote } from "../diagnostics/suggest.ts";
import type { Declaration } from "./declare.ts";
import { firstDifference } from "./first_difference.ts";
import { compareText } from "./names.ts";
import { isRead } from "./props.ts";
import { schemaText, type TextOptions } from "./schema_text.ts";
import type { NamedSchema } from "./types.ts";

/** The path that leaves a source out of a config's `schemas`, if it is one of their files. */
export type PathInConfig = (source: Source) => string | undefined;

/** Beyond these, places and names are listed without their source lines. */
const MOST_EXCERPTS = 6;
const MOST_ERRORS = 50;
/** The warning lists this many names. */
const MOST_LISTED = 20;

/** Avro's Java compiler adds this to strings and maps, and so to the files that its classes write. */
const JAVA_STRING = "avro.java.string";

const ALL: TextOptions = {};
const MEANT: TextOptions = { keep: (key) => key !== JAVA_STRING };
const NO_DOCS: TextOptions = { ...MEANT, docs: false };
const ESSENTIAL: TextOptions = { keep: isRead, docs: false };

/** The definitions of each name, in the order of the names. The best documented comes first. */
export function groupByName(found: readonly Declaration[]): Map<string, NamedSchema[]> {
  const groups = Map.groupBy(found, ({ schema }) => schema.fullname);
  return new Map(
    [...groups.keys()].sort().map((name) => {
      const group = groups.get(name)!;
      if (group.length === 1) return [name, [group[0].schema]];
      const ranked = group.map(({ schema, fields }) => ({ schema, docs: docsOf(schema, fields) }));
      return [name, ranked.sort((a, b) => byLength(b.docs, a.docs)).map(({ schema }) => schema)];
    }),
  );
}

/** Makes the first of each linked group stand for all, or reports why it cannot. */
export function reconcile(
  groups: Iterable<readonly NamedSchema[]>,
  report: Report,
  pathOf?: PathInConfig,
): void {
  const conflicts: NamedSchema[][] = [];
  const merged: NamedSchema[][] = [];
  for (const group of groups) {
    if (group.length === 1) continue;
    const variants = distinct(group, ALL);
    if (distinct(variants, ESSENTIAL).length > 1) {
      conflicts.push(group.toSorted(byPlace));
      continue;
    }
    if (group.some((schema) => schema.kind === "record" && schema.topLevel)) {
      Object.assign(group[0], { topLevel: true });
    }
    if (variants.length === 1) continue;
    const best = { ...bestOf(variants) };
    const others = distinct([best, ...variants.map((schema) => ({ ...schema }))], MEANT);
    if (others.length > 1) merged.push(others);
    const { props, at } = best;
    Object.assign(group[0], { props, at }, best.kind === "record" && { fields: best.fields });
  }
  for (const group of conflicts.slice(0, MOST_ERRORS)) refuse(group, report, pathOf);
  if (conflicts.length > MOST_ERRORS) refuseRest(conflicts.slice(MOST_ERRORS), report);
  if (merged.length > 0) warn(merged, report);
}

/** Of the best documented, the one with the most properties, whatever their order. */
function bestOf(variants: readonly NamedSchema[]): NamedSchema {
  const docs = (schema: NamedSchema) => docsOf(schema, "fields" in schema ? schema.fields : []);
  const best = docs(variants[0]);
  return variants.filter((schema) => docs(schema) === best)
    .map((schema) => ({ schema, meant: textOf(schema, MEANT), all: textOf(schema, ALL) }))
    .sort((a, b) => byLength(b.meant, a.meant) || byLength(a.all, b.all))[0].schema;
}

function warn(merged: readonly NamedSchema[][], report: Report): void {
  const lines = merged.slice(0, MOST_LISTED).map((variants) => {
    const [best, other = variants[1]] = distinct(variants, NO_DOCS);
    const difference = firstDifference(best, other, MEANT.keep!);
    const how = difference ? `they first differ at ${difference}` : "only their docs differ";
    return `${best.fullname}: ${how}. SOFA takes the one in ${fileOf(best)}.`;
  });
  const more = merged.length - lines.length;
  const [[first, second]] = merged;
  const who = merged.length === 1 ? `${first.fullname} has` : `${merged.length} types have`;
  report.warn(`${who} definitions that differ in docs, or in properties that no built-in reads`, {
    at: [first.at, second.at],
    hint: [...lines, ...more > 0 ? [`And ${more} more.`] : []].join("\n"),
  });
}

function refuse(group: readonly NamedSchema[], report: Report, pathOf?: PathInConfig): void {
  const [{ fullname }] = group;
  const variants = distinct(group, ESSENTIAL);
  const all = [...new Set([...variants, ...group])];
  const rest = new Set(all.slice(MOST_EXCERPTS).map(fileOf));
  const times = group.length === 2 ? "twice" : `${group.length} times`;
  report.error(`${fullname} is defined ${times}, and differently`, {
    at: all.slice(0, MOST_EXCERPTS).map(({ at }) => at),
    hint: [
      ...rest.size > 0 ? [`It is also defined in ${[...rest].join(", ")}.`] : [],
      `${group.length === 2 ? "They first" : "The first two"} differ at ${differenceOf(variants)}.`,
      `Keep one definition and write ${quote(fullname)} in place of the others, or rename them.`,
      ...pathOf ? waysOn(group, pathOf) : [],
    ].join("\n"),
  });
}

/** What to do for those who cannot edit the schemas. */
function waysOn(group: readonly NamedSchema[], pathOf: PathInConfig): string[] {
  const kept = textOf(group[0], ESSENTIAL);
  const others = group.filter((schema) => textOf(schema, ESSENTIAL) !== kept);
  if (others.some(({ at }) => at.source === group[0].at.source)) return [];
  const paths = [...new Set(others.map(({ at }) => pathOf(at.source)))];
  const entries = paths.slice(0, MOST_EXCERPTS).map((path) => quote(`!${path}`)).join(", ");
  return [
    paths.includes(undefined)
      ? 'If you cannot edit them, list fewer "schemas". For a registry, choose its "subjects".'
      : `If you cannot edit them, leave files out: add ${entries}${
        paths.length > MOST_EXCERPTS ? ", …" : ""
      } to "schemas".`,
    "To generate from all of them, split them over two configs or more, each with its own " +
    'output folders, and run "sofa a.yaml b.yaml".',
  ];
}

function refuseRest(conflicts: readonly NamedSchema[][], report: Report): void {
  const lines = conflicts.map((group) =>
    `${group[0].fullname}, in ${[...new Set(group.map(fileOf))].join(", ")}: ${
      differenceOf(distinct(group, ESSENTIAL))
    }.`
  );
  report.error("More types are defined several times, and differently", { hint: lines.join("\n") });
}

function differenceOf([a, b]: readonly NamedSchema[]): string {
  return firstDifference(a, b, isRead) ?? "their text";
}

/** The first of each set of definitions whose texts are equal. */
function distinct(schemas: readonly NamedSchema[], options: TextOptions): NamedSchema[] {
  if (schemas.length === 1) return [...schemas];
  return [...Map.groupBy(schemas, (schema) => textOf(schema, options)).values()]
    .map(([first]) => first);
}

/** A definition's own text. Other types are only named. */
function textOf(schema: NamedSchema, options: TextOptions): string {
  return schemaText(schema, { ...options, define: (type) => type === schema });
}

function docsOf(schema: NamedSchema, fields: readonly { readonly doc?: string }[]): string {
  return [schema, ...fields].map(({ doc = "" }) => doc).join("\n");
}

function fileOf({ at }: NamedSchema): string {
  return at.source.path;
}

function byLength(a: string, b: string): number {
  return a.length - b.length || compareText(a, b);
}

function byPlace(a: NamedSchema, b: NamedSchema): number {
  return compareText(fileOf(a), fileOf(b)) || a.at.offset - b.at.offset;
}
