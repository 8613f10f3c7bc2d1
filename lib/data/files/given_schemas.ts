// The schema that a user names for data: in which files, and which of their types.

import { statSync } from "node:fs";
import { resolve as resolvePath } from "node:path";
import { embeddedTypes } from "../../bindings/embedded.ts";
import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { readerOf } from "../../evolution/resolution.ts";
import { loadSchemas } from "../../schema/load_schemas.ts";
import { isNamed } from "../../schema/names.ts";
import { isIdl, parseJsonFile, readSchemaText } from "../../schema/read_schema_file.ts";
import { resolve } from "../../schema/resolve.ts";
import type { NamedSchema, Schema } from "../../schema/types.ts";

/** The types among which the schema of some data is chosen. */
export interface GivenSchemas {
  /** Every named type, by its full name. */
  readonly named: ReadonlyMap<string, NamedSchema>;
  /** The schema of a file that holds just one, or the union of those that it lists. */
  readonly whole?: Schema;
}

/** Reads the files, folders or globs of `--schema`. Throws `SofaError`. */
export async function readGivenSchemas(
  paths: readonly string[],
  report: Report,
  lenient = false,
): Promise<GivenSchemas> {
  // Alone, a file may also hold a schema with no name, such as an array.
  if (
    paths.length === 1 && statSync(paths[0], { throwIfNoEntry: false })?.isDirectory() === false
  ) {
    const source = readSchemaText(resolvePath(paths[0]), undefined, report);
    if (!isIdl(source)) {
      const { named, schemas } = resolve(parseJsonFile(source).documents, report, { lenient });
      report.check();
      return { named, whole: schemas.length === 1 ? schemas[0] : undefined };
    }
  }
  const { named } = await loadSchemas(
    paths.map((path) => ({ path })),
    resolvePath(),
    report,
    [],
    [],
    lenient,
  );
  report.check();
  return { named };
}

/**
 * The schema to read a file with: the one that `record` names, or the one that reads the `writer`
 * of a container file, or the only record that no other holds. Throws `SofaError`.
 */
export function chooseSchema(
  { named, whole }: GivenSchemas,
  file: string,
  writer?: Schema,
  record?: string,
): Schema {
  const all = [...named.values()];
  if (record !== undefined) {
    const namesakes = all.filter(({ name }) => name === record);
    const chosen = named.get(record) ?? (namesakes.length === 1 ? namesakes[0] : undefined);
    return chosen ??
      fail(`Cannot find the record ${quote(record)}`, { hint: suggest(record, named.keys()) });
  }
  const isList = whole?.kind === "union" && whole.types.every(isNamed);
  if (writer && isNamed(writer) && (!whole || isNamed(whole) || isList)) {
    const best = readerOf({ kind: "union", types: all }, writer);
    if (typeof best !== "string") {
      const { fullname, aliases } = best as NamedSchema;
      const isExact = fullname === writer.fullname || aliases.includes(writer.fullname);
      const rivals = all.filter(({ name }) => name === writer.name);
      return isExact || rivals.length < 2 ? best : refuseChoice(file, rivals);
    }
    fail(`${file} holds ${writer.fullname}, which none of the schemas reads`, {
      hint: `If the type was renamed, give it the alias ${quote(writer.fullname)}.`,
    });
  }
  if (whole && (!isList || writer?.kind === "union")) return whole;
  const embedded = embeddedTypes(all);
  const records = all.filter(({ kind }) => kind === "record");
  const outermost = records.filter(({ fullname }) => !embedded.has(fullname));
  if (outermost.length === 1) return outermost[0];
  if (records.length === 0) fail(`There is no record among the schemas for ${file}`);
  return refuseChoice(file, outermost.length > 0 ? outermost : records);
}

function refuseChoice(file: string, types: readonly NamedSchema[]): never {
  const names = types.slice(0, 20).map(({ fullname }) => fullname).join(", ");
  fail(`Several records fit ${file}`, {
    hint: `Choose one with --record: ${names}${types.length > 20 ? ", …" : "."}`,
  });
}
