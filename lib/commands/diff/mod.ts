import process from "node:process";
import { Report } from "../../diagnostics/report.ts";
import { isSofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { defaultConfig } from "../default_config.ts";
import { parseFlags, UsageError } from "../flags.ts";
import { paintFor, say, showDiagnostics } from "../terminal.ts";
import { jsonOf, passes, textOf } from "./account.ts";
import { compareProject, type Comparison, type Request } from "./compare.ts";
import { COMPATIBILITIES } from "./finding.ts";

/** What `sofa diff --help` prints. */
export const HELP =
  `Says what each change since a branch does to Avro values, tables and FlatBuffers.
Fails if old data would be lost, misread or unreadable, if something that was
released has changed, or if the branch has since given out the same numbers.
Nothing is written.

Usage:
  sofa diff --against <git ref or folder> [config]    By default sofa.yaml

Flags:
  --compatibility <mode>   For Avro values: backward (the default), forward, full or none
  --json                   Print it as JSON`;

const FLAGS = { against: "value", compatibility: "value", json: "switch" } as const;

/** `sofa diff --against <git ref or folder> [config]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags: { against, compatibility: mode = "backward", json }, rest } = parseFlags(
    args,
    FLAGS,
  );
  if (!against) throw new UsageError("Name what to compare with: sofa diff --against main");
  if (rest.length > 1) throw new UsageError("Name one config");
  const compatibility = COMPATIBILITIES.find((each) => each === mode.toLowerCase());
  if (!compatibility) {
    const hint = `It is one of ${COMPATIBILITIES.join(", ")}.`;
    throw new UsageError(`Unknown --compatibility ${quote(mode)}`, hint);
  }
  // What generators log must not get into the JSON.
  if (json) console.log = console.info = console.debug = console.error;
  const config = rest[0] ?? defaultConfig(`sofa diff --against ${against}`);
  const request: Request = { config, against, compatibility };

  const report = new Report();
  let { diagnostics } = report;
  let comparison: Comparison | undefined;
  try {
    comparison = await compareProject(request, report);
  } catch (error) {
    if (!isSofaError(error)) throw error;
    diagnostics = [...new Set([...diagnostics, ...error.diagnostics])];
  }
  if (json) say(JSON.stringify(jsonOf(request, comparison, diagnostics)));
  else {
    showDiagnostics(diagnostics);
    if (comparison) say(textOf(request, comparison, paintFor(process.stdout)));
  }
  return comparison && passes(comparison) ? 0 : 1;
}
