import process from "node:process";
import manifest from "../../deno.json" with { type: "json" };
import { diagnostic } from "../diagnostics/diagnostic.ts";
import { isSofaError } from "../diagnostics/sofa_error.ts";
import { UsageError } from "./flags.ts";
import { HELP } from "./help.ts";
import { say, showDiagnostics } from "./terminal.ts";

/** Runs the command line with this process's arguments, and sets its exit code. */
export async function main(): Promise<void> {
  // A reader that has had enough, such as `head`, is no error.
  process.stdout.on("error", () => {});
  try {
    process.exitCode = await dispatch(process.argv.slice(2));
  } catch (error) {
    if (error instanceof UsageError) {
      const hint = error.hint ?? 'Run "sofa --help" to see the usage.';
      showDiagnostics([diagnostic("error", error.message, { hint })]);
      process.exitCode = 2;
    } else if (isSofaError(error)) {
      showDiagnostics(error.diagnostics);
      process.exitCode = 1;
    } else throw error;
  }
}

async function dispatch(args: readonly string[]): Promise<number> {
  if (args.includes("--help") || args.includes("-h")) say(HELP);
  else if (args.includes("--version") || args.includes("-v")) say(`sofa ${manifest.version}`);
  else return await (await import("./generate.ts")).generateCommand(args);
  return 0;
}
