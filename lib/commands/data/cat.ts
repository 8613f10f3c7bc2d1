import process from "node:process";
import type { Block } from "../../data/files/block.ts";
import { boundsFinder, isSameEncoding } from "../../data/files/convert.ts";
import { DataFile } from "../../data/files/data_file.ts";
import { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { schemaText } from "../../schema/schema_text.ts";
import type { Schema } from "../../schema/types.ts";
import { type Given, parseFlags, UsageError } from "../flags.ts";
import { count, note, showDiagnostics } from "../terminal.ts";
import { hasRoomForProgress, OUTPUT_FLAGS, OUTPUT_HELP, targetOf, writeBlocks } from "./output.ts";
import { showRecords } from "./progress.ts";

/** What `sofa cat --help` prints. */
export const HELP =
  `Prints the records of Avro container files and of JSON files as plain JSON, one on
each line, or converts them.

Usage:
  sofa cat [file...]    With no file, or with "-", it reads standard input

Flags:
  --schema <file>   Read the records with this schema. JSON needs one. May be repeated
  --record <name>   The record to take from the schema files, where several fit
  --lenient         Read schema files that only older versions of Avro accept
${OUTPUT_HELP}`;

const FLAGS = { schema: "values", record: "value", lenient: "switch", ...OUTPUT_FLAGS } as const;

/** `sofa cat [file...]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, FLAGS);
  const target = targetOf(flags);
  if (rest.length === 0 && process.stdin.isTTY) throw new UsageError("Name the files to print");
  if (rest.indexOf("-") !== rest.lastIndexOf("-")) throw new UsageError('Name "-" only once');
  const [firstPath = "-", ...others] = rest;
  const schemaOf = await schemaChooser(flags);
  const showsProgress = hasRoomForProgress(target);
  let total = 0;

  let file = await DataFile.open(firstPath);
  try {
    const { name, header } = file;
    const first = schemaOf(file);
    // Records that are only copied are not looked at otherwise.
    const check = boundsFinder(first);

    const blocks = async function* (): AsyncGenerator<Block> {
      for (let schema = first;;) {
        for await (const block of file.blocks(schema)) {
          if (target.codec && block.schema === file.header?.schema) check(block);
          total += block.count;
          if (showsProgress) showRecords(file, block.before + block.count);
          yield block;
        }
        if (others.length === 0) return;
        await file.close();
        schema = schemaOf(file = await DataFile.open(others.shift()!));
        if (target.codec && !isSameEncoding(first, schema)) {
          fail(`${file.name} has another schema than ${name}, and a container file has only one`, {
            hint: "Name the schema to convert them all to, with --schema and --record.",
          });
        }
      }
    };
    await writeBlocks(target, blocks(), {
      schemaText: first === header?.schema
        ? header.metadata.get("avro.schema")!
        : schemaText(first),
      metadata: header?.metadata,
    });
  } finally {
    await file.close();
  }
  if (target.path && process.stderr.isTTY) note(`${target.path}: ${count(total, "record")}`);
  return 0;
}

/** What gives the schema with which a file is read. */
async function schemaChooser(
  { schema: paths, record, lenient }: Given<typeof FLAGS>,
): Promise<(file: DataFile) => Schema> {
  const headerOf = ({ name, header }: DataFile) =>
    header ?? fail(`${name} is no container file, and so has no schema of its own`, {
      hint: "To read plain JSON, name its schema with --schema.",
    });
  if (!paths && record === undefined) return (file) => headerOf(file).schema;

  const { chooseSchema, readGivenSchemas } = await import("../../data/files/given_schemas.ts");
  const { losses } = await import("../../evolution/compatibility.ts");
  const report = new Report();
  const given = paths && await readGivenSchemas(paths, report, lenient);
  showDiagnostics(report.diagnostics);
  return (file) => {
    const { name, header } = file;
    const schema = chooseSchema(given ?? headerOf(file), name, header?.schema, record);
    const shown = report.diagnostics.length;
    for (const { field, reason } of given && header ? losses(schema, header.schema) : []) {
      report.warn(`${field}: ${reason}`, { hint: "Without --schema, every value stays as it is." });
    }
    showDiagnostics(report.diagnostics.slice(shown));
    return schema;
  };
}
