import { parseArgs } from "node:util";
import { nearest } from "../diagnostics/suggest.ts";

/** A wrong command line, which ends with the exit code 2. */
export class UsageError extends Error {
  constructor(message: string, readonly hint?: string) {
    super(message);
  }
}

/** A command's flags: a switch, a flag with a value, or one that may repeat. */
export type Flags = Readonly<Record<string, "switch" | "value" | "values">>;

/** What was given for each flag. */
export type Given<F extends Flags> = {
  readonly [Name in keyof F]?: F[Name] extends "switch" ? boolean
    : F[Name] extends "value" ? string
    : string[];
};

const SHORT: Readonly<Record<string, string>> = { help: "h", version: "v", quiet: "q", watch: "w" };

/** Splits a command's arguments into its flags and the rest. */
export function parseFlags<const F extends Flags>(
  args: readonly string[],
  known: F,
): { flags: Given<F>; rest: string[] } {
  const options = Object.fromEntries(
    Object.entries(known).map(([name, kind]) => [name, {
      type: kind === "switch" ? "boolean" as const : "string" as const,
      multiple: kind === "values",
      ...(name in SHORT ? { short: SHORT[name] } : {}),
    }]),
  );
  // Not strict, since its messages differ between the runtimes.
  const parsed = parseArgs({ args: [...args], options, strict: false, tokens: true });
  for (const token of parsed.tokens) {
    if (token.kind !== "option") continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(known, name)) {
      if (name === "config") {
        throw new UsageError(
          `Unknown flag ${rawName}`,
          'Only load and dump have it. Elsewhere a config needs no flag: "sofa migrate app/sofa.yaml".',
        );
      }
      const near = nearest(name, Object.keys(known));
      throw new UsageError(`Unknown flag ${rawName}`, near && `Did you mean --${near}?`);
    }
    if (known[name] === "switch") {
      if (value !== undefined) throw new UsageError(`${rawName} takes no value`);
    } else if (value === undefined || (!inlineValue && value.startsWith("--"))) {
      throw new UsageError(`${rawName} needs a value`);
    }
  }
  return { flags: parsed.values as Given<F>, rest: parsed.positionals };
}
