// The actions between JSON and values.

import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import process from "node:process";
import { CatalogBinding } from "../../bindings/binding.ts";
import { StoredCatalog } from "../../bindings/catalog.ts";
import type { InvalidValueError } from "../../bindings/errors.ts";
import { json, RAW } from "../../bindings/representations.ts";
import { ParsedSchema } from "../../bindings/schema.ts";
import type { Source } from "../../diagnostics/diagnostic.ts";
import { Report } from "../../diagnostics/report.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { decodeText } from "../../schema/decode_text.ts";
import { parseAvroJson } from "../../values/avro_json.ts";
import { refuseUnreadable } from "../../schema/read_source.ts";
import type { Call } from "./call.ts";
import { UsageError } from "../flags.ts";
import { sayData, showDiagnostics } from "../terminal.ts";
import { fromPlain, toPlain } from "./plain.ts";
import { spelledDecimals } from "./spelled_decimals.ts";
import { versionOf } from "./versions.ts";

/** Writes the value of one JSON text to standard output. */
export async function encode({ versions, args: [name, ...rest], flags }: Call): Promise<void> {
  const [number, file] = rest.length === 2 || /^\d+$/.test(rest[0]) ? rest : [undefined, rest[0]];
  if (process.stdout.isTTY && !flags.hex) {
    throw new UsageError("A value is binary", "Redirect it to a file, or use --hex.");
  }
  const { schema } = versionOf(versions, name, number);
  const catalog = new StoredCatalog(versions);
  const source = sourceOf(await input(file), file);
  const value = flags.plain
    ? catalog.getRawBinding().toValue({ schema, bytes: fromPlain(schema.type, source) })
    : fromAvroJson(catalog.getJsonBinding(schema), source);
  if (!flags.plain) {
    showDiagnostics(spelledDecimals(schema.type, value.subarray(versions.store.framing.length)));
  }
  if (flags.hex) sayData(Buffer.from(value).toString("hex"));
  else process.stdout.write(value);
}

function fromAvroJson(binding: { toValue(json: string): Uint8Array }, source: Source): Uint8Array {
  try {
    return binding.toValue(source.text);
  } catch (error) {
    // A binding has no file, so this shows where the syntax is wrong.
    if ((error as InvalidValueError).reason?.startsWith("this is no JSON")) parseAvroJson(source);
    throw error;
  }
}

/** Prints one value as JSON, under the schema that wrote it. */
export async function decode({ versions, args: [file], flags }: Call): Promise<void> {
  let value = await input(file);
  if (flags.hex) {
    const digits = sourceOf(value, file).text.replace(/\s/g, "");
    if (/[^\da-f]/i.test(digits) || digits.length % 2 === 1) {
      throw new SofaError("With --hex, a value is two hex digits for each byte");
    }
    value = Buffer.from(digits, "hex");
  }
  if (value.length === 0) throw new SofaError(`There is no value in ${file ?? "standard input"}`);
  if (!flags.hex && /^(?:c301|00)[\da-f]{8}/i.test(Buffer.from(value.subarray(0, 12)).toString())) {
    throw new SofaError("This value is hex digits, not bytes", { hint: "Add --hex." });
  }
  const { schema, bytes } = await new CatalogBinding(versions, RAW).read(value);
  const { type } = ParsedSchema.from(schema);
  if (flags.plain) return sayData(toPlain(type, bytes));
  const text = new CatalogBinding(versions, json()).toObject(value).json;
  showDiagnostics(spelledDecimals(type, bytes));
  sayData(text);
}

async function input(file: string | undefined): Promise<Uint8Array> {
  if (file === undefined || file === "-") {
    return Buffer.concat(await Array.fromAsync(process.stdin));
  }
  try {
    return readFileSync(file);
  } catch (error) {
    refuseUnreadable(file, error);
  }
}

function sourceOf(bytes: Uint8Array, file = "standard input"): Source {
  const report = new Report();
  const source = decodeText(bytes, file, report);
  showDiagnostics(report.diagnostics);
  return source;
}
