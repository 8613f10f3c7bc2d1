import { existsSync } from "node:fs";
import process from "node:process";
import { diagnostic } from "../diagnostics/diagnostic.ts";
import { isSofaError } from "../diagnostics/sofa_error.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";
import { VERSION } from "../runner/own_package.ts";
import { openOutput } from "../runner/runtime.ts";
import { COMMANDS } from "./commands.ts";
import { UsageError } from "./flags.ts";
import { HELP } from "./help.ts";
import { withRestart } from "./restart.ts";
import { say, showDiagnostics } from "./terminal.ts";

/** Runs the command line with this process's arguments, and sets its exit code. */
export async function main(): Promise<void> {
  try {
    process.exitCode = await withRestart(dispatch, process.argv.slice(2));
  } catch (error) {
    if (error instanceof UsageError) {
      const hint = error.hint ?? 'Run "sofa --help" to see the usage.';
      showDiagnostics([diagnostic("error", error.message, { hint })]);
      process.exitCode = 2;
    } else if (isSofaError(error)) {
      showDiagnostics(error.diagnostics);
      process.exitCode = 1;
    } else if (error instanceof Error && error.name === "NotCapable") {
      // Deno's own words name the flag that is missing.
      showDiagnostics([diagnostic("error", error.message)]);
      process.exitCode = 1;
    } else throw error;
  }
}

async function dispatch(args: readonly string[]): Promise<number> {
  const [, , load] = COMMANDS.find(([name]) => name === args[0]) ?? [];
  const command = await load?.();
  openOutput(!command);
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (flags.includes("--help") || flags.includes("-h")) say(command?.HELP ?? HELP);
  else if (command) return await command.run(args.slice(1));
  else if (flags.includes("--version") || flags.includes("-v")) say(`sofa ${VERSION}`);
  else {
    refuseSlip(args[0]);
    return await (await import("./generate/mod.ts")).generateCommand(args);
  }
  return 0;
}

/** A first word that is no file and has no extension is not taken for a config. */
function refuseSlip(word = ""): void {
  if (!/^\w+$/.test(word) || existsSync(word)) return;
  const near = word === "help" ? "--help" : nearest(word, COMMANDS.map(([name]) => name));
  throw new UsageError(
    `Unknown command ${quote(word)}`,
    near
      ? `Did you mean "sofa ${near}"?`
      : 'To generate, run "sofa" alone or with the path of a config. "sofa --help" lists the commands.',
  );
}
