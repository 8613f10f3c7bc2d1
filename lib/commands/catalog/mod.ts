import { openVersions } from "../../bindings/catalog.ts";
import { authFromEnvironment } from "../../bindings/environment.ts";
import {
  IncompatibleSchemaError,
  InvalidValueError,
  SchemaNotAllowedError,
  UndefinedSchemaError,
} from "../../bindings/errors.ts";
import { isMissing, storeKindOf } from "../../bindings/location.ts";
import type { CatalogOptions } from "../../bindings/options.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import type { Call } from "./call.ts";
import { add, diff } from "./schema_files.ts";
import { decode, encode } from "./values.ts";
import { disable, enable, list, show } from "./versions.ts";
import { type Flags, parseFlags, UsageError } from "../flags.ts";

/** What `sofa catalog --help` prints. */
export const HELP = `Keeps schemas in numbered versions, so that stored values stay readable.

Usage:
  sofa catalog add <files or folders>      Add schemas
  sofa catalog diff <files or folders>     Compare schemas with it; exit 1 on a breaking change
  sofa catalog list [name]                 List the versions
  sofa catalog show <name> [version]       Print a schema; by default the newest enabled one
  sofa catalog disable <name> [version]    Stop writing with a version; by default with all
  sofa catalog enable <name> [version]     Undo that
  sofa catalog encode <name> [version] [file]   Turn JSON into a value
  sofa catalog decode [file]                    Turn a value into JSON

With no file, encode and decode read standard input.

Flags:
  --catalog <location>   A folder, kv:<path> or a registry's URL; by default ./catalog
  --evolve               add: take a changed schema as a new version
  --force                add: take it although it cannot read earlier values
  --hex                  encode, decode: the value is hex digits, not bytes
  --plain                encode, decode: plain JSON, with "12.50" and ISO dates, not Avro's
  --subject <subject>    Use only this subject of a registry; add and diff then take one record
  --lenient              add, diff: on a registry, take what only older versions of Avro accept
  --record <name>        add, diff: with --subject, the record to take if the files have several

A registry's credentials come from SOFA_REGISTRY_TOKEN, or from SOFA_REGISTRY_USER and
SOFA_REGISTRY_PASSWORD.`;

interface Action {
  /** Gives the exit code, unless that is 0. */
  readonly run: (call: Call) => number | void | Promise<number | void>;
  /** The fewest and the most arguments. */
  readonly takes: readonly [number, number];
  readonly flags?: Flags;
}

const FOR_FILES = { record: "value", lenient: "switch" } as const;
const FOR_VALUES = { hex: "switch", plain: "switch" } as const;

const ACTIONS = new Map<string, Action>([
  ["add", {
    run: add,
    takes: [1, Infinity],
    flags: { ...FOR_FILES, evolve: "switch", force: "switch" },
  }],
  ["diff", { run: diff, takes: [1, Infinity], flags: FOR_FILES }],
  ["list", { run: list, takes: [0, 1] }],
  ["show", { run: show, takes: [1, 2] }],
  ["disable", { run: disable, takes: [1, 2] }],
  ["enable", { run: enable, takes: [1, 2] }],
  ["encode", { run: encode, takes: [1, 3], flags: FOR_VALUES }],
  ["decode", { run: decode, takes: [0, 1], flags: FOR_VALUES }],
]);

const SHARED = { catalog: "value", subject: "value" } as const;
const SEE_HELP = 'Run "sofa catalog --help" to see the usage.';

/** `sofa catalog <action>`. */
export async function run(all: readonly string[]): Promise<number> {
  const known = {
    ...SHARED,
    ...FOR_FILES,
    evolve: "switch",
    force: "switch",
    ...FOR_VALUES,
  } as const;
  const { flags, rest: [name, ...args] } = parseFlags(all, known);
  const action = ACTIONS.get(name);
  if (!action) {
    const message = name === undefined ? "Name an action" : `Unknown action ${quote(name)}`;
    throw new UsageError(message, suggest(name ?? "", ACTIONS.keys()));
  }
  const stray = Object.keys(flags).find((flag) => !(flag in { ...SHARED, ...action.flags }));
  if (stray) throw new UsageError(`sofa catalog ${name} takes no --${stray}`, SEE_HELP);
  const [fewest, most] = action.takes;
  if (args.length < fewest || args.length > most) {
    const amount = args.length < fewest ? "few" : "many";
    throw new UsageError(`Too ${amount} arguments for sofa catalog ${name}`, SEE_HELP);
  }

  const { catalog: location = "catalog", subject } = flags;
  if (subject !== undefined && storeKindOf(location) !== "registry") {
    throw new UsageError("Only a registry has subjects", "Give its URL with --catalog.");
  }
  if (flags.lenient && storeKindOf(location) !== "registry") {
    throw new UsageError(
      "Only a registry takes --lenient",
      "Other catalogs keep valid schemas only.",
    );
  }
  if (flags.record !== undefined && subject === undefined) {
    throw new UsageError("--record chooses the record for one subject", "Add --subject.");
  }
  // A slip in the path would otherwise make every diff pass.
  if (name !== "add" && isMissing(location)) {
    throw new SofaError(`There is no catalog at ${location}`, {
      hint: 'Name one with --catalog, or start one with "sofa catalog add".',
    });
  }
  const open = (subject?: string) =>
    // A value's id is all that decode needs of a registry.
    openVersions(location, {
      auth: authFromEnvironment(),
      subject,
      subjects: name === "decode" ? [] : only(subject),
    });
  const versions = await open(subject);
  try {
    return await action.run({ versions, args, flags, open }) ?? 0;
  } catch (error) {
    const own = [
      IncompatibleSchemaError,
      InvalidValueError,
      SchemaNotAllowedError,
      UndefinedSchemaError,
    ];
    throw own.some((kind) => error instanceof kind)
      ? new SofaError((error as Error).message)
      : error;
  } finally {
    versions.store.close?.();
  }
}

/** Selects one subject, whose name is no pattern even if it looks like one. */
function only(subject?: string): CatalogOptions["subjects"] {
  if (subject === undefined) return undefined;
  return /^!|\*/.test(subject) ? (each) => each === subject : [subject];
}
