// Makes a generator's templates of its .sout files.

import { z } from "zod";
import { checkShape } from "../../config/check_shape.ts";
import type { KeyPath, Locate } from "../../config/config_source.ts";
import { BUILT_IN_FILTERS, type Filters } from "../../config/filters.ts";
import { sqlType } from "../../tables/dialects/sql_type.ts";
import { linesOf, type Source } from "../../diagnostics/diagnostic.ts";
import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { flattenFields, flattenRecords } from "../../model/flatten.ts";
import { flattenOwners } from "../../model/flatten_owners.ts";
import * as selection from "../../model/selection.ts";
import { primary } from "../../tables/view/primary.ts";
import * as traversal from "../../model/traversal.ts";
import * as typeHelpers from "../../model/type_helpers.ts";
import type { Entity, Type } from "../../model/types.ts";
import { type SoutConfig, type SoutContext, SoutError, SoutTemplate } from "../../sout/mod.ts";
import { javadoc, javaIdentifier, javaString } from "../../template/languages/java/text.ts";
import { javaType } from "../../template/languages/java/type.ts";
import type { TemplateKind } from "../../template/template.ts";
import { tsType } from "../../template/languages/typescript/type.ts";

type Helpers = ReadonlyMap<string, (value: never) => unknown>;

type Render = (context: object) => string;

/** What a generator's .sout files are read with. */
export interface SoutSettings {
  /** Its option `delimiters`, unchecked. */
  readonly delimiters: unknown;
  /** Where its options are in the config. */
  readonly place: { readonly path: KeyPath; readonly locate: Locate };
  readonly filters: Filters;
}

const character = z.string().optional();
const DELIMITERS = z.strictObject({
  open: character,
  separator: character,
  close: character,
  escape: character,
});

/** The filters that make no sense without an argument. */
const NEED_ARGUMENTS = ["replace", "default"];

const HELPERS: Helpers = new Map(Object.entries({
  ...selection,
  ...traversal,
  ...typeHelpers,
  ...{ flattenFields, flattenOwners, flattenRecords, primary },
  ...{ javaIdentifier, javaString, javaType, sqlType, tsType },
  javadoc: (text?: string) => [javadoc(text)].flat().join(""),
}));

/** Parses .sout files. Their errors, also those of rendering, point into the file. */
export function soutTemplates(
  sources: ReadonlyMap<TemplateKind, Source>,
  { delimiters: given, place: { path: options, locate }, filters }: SoutSettings,
  report: Report,
): { [Kind in TemplateKind]?: Render } {
  const path = [...options, "delimiters"];
  const delimiters = checkShape(DELIMITERS, given ?? {}, { path, locate }, report);
  if (!delimiters) return {};
  const usable = [...filters].filter(([name, filter]) =>
    !NEED_ARGUMENTS.includes(name) || filter !== BUILT_IN_FILTERS.get(name)
  );
  const helpers: Helpers = new Map([...HELPERS, ...usable]);
  const config: SoutConfig = {
    ...delimiters,
    nameRenderer: (_name, context) => ({ value: follow(context, helpers) }),
  };
  try {
    new SoutTemplate("", config);
  } catch (error) {
    report.error(`Invalid delimiters: ${(error as SoutError).reason}`, { at: locate(path) });
    return {};
  }
  return Object.fromEntries(
    [...sources].map(([kind, source]) => [kind, report.attempt(() => compile(source, config))]),
  );
}

function compile(source: Source, config: SoutConfig): Render {
  let template: SoutTemplate;
  try {
    template = new SoutTemplate(source.text.replace(/\r\n?/g, "\n"), config);
  } catch (error) {
    const escape = config.escape ?? "\\";
    refuse(
      error,
      source,
      "",
      `To write a delimiter, put ${escape} before it, or choose others: ` +
        'options: { delimiters: { open: "«", close: "»" } }',
    );
  }
  return (context) => {
    try {
      return template.render(context);
    } catch (error) {
      const { entity } = context as { entity?: Entity };
      const subject = entity ? ` (rendering ${entity.schema.fullname})` : "";
      const isAbsent = /it is (?:undefined|null)|"(?:doc|default)" in/.test(String(error));
      const hint = 'Test for what may be absent by ending its name in ".exists".';
      refuse(error, source, subject, isAbsent ? hint : undefined);
    }
  };
}

/** The value of a path, in which a helper stands in for any step that the model lacks. */
function follow({ model, path, lookup }: SoutContext, helpers: Helpers): unknown {
  let value = model;
  if (path.at(-1) !== "exists") {
    for (const step of path) {
      const helper = helpers.get(step) ??
        (step === "name" && isType(value) ? nameOfType : undefined);
      value = lookup(value, step, helper as () => unknown);
    }
    return value;
  }
  for (const step of path.slice(0, -1)) {
    value = lookup(value, step, (given) => {
      try {
        return helpers.get(step)?.(given as never);
      } catch {
        // In `props.plural.exists`, the property is meant, and not the helper of that name.
        return undefined;
      }
    });
  }
  return value !== undefined && value !== null;
}

function isType(value: unknown): boolean {
  return typeof value === "object" && value !== null && "kind" in value &&
    ("props" in value || "types" in value);
}

/** What limitium/sofa's templates get for `field.type.name`, where a type has no name of its own. */
function nameOfType(type: Type): string {
  return ("logicalType" in type && type.logicalType) || type.kind;
}

function refuse(error: unknown, source: Source, subject: string, hint?: string): never {
  if (!(error instanceof SoutError)) throw error;
  const offset = linesOf(source)[error.line - 1] + error.column - 1;
  const length = /^.[\w.]*/u.exec(source.text.slice(offset, offset + 200))?.[0].length ?? 1;
  fail(error.reason + subject, { at: { source, offset, length }, hint });
}
