import { COMMANDS } from "./commands.ts";

/** What `--help` prints. */
export const HELP = `SOFA turns Avro schemas into code, tables and text.

Usage:
  sofa [config...]  Run the generators of each config, by default of sofa.yaml

Commands, each with its own --help:
${COMMANDS.map(([name, summary]) => `  ${`sofa ${name}`.padEnd(18)}${summary}`).join("\n")}

Flags:
  --check           Write nothing; show a diff and fail if the output is stale
  --dry-run         Write nothing; list what a run would do
  --only <id>       Run only this generator; may be repeated
  --set <key=value> Override one of the config's values; may be repeated
  --new-lock        Start ids and migrations anew, if the lock file is lost
  -w, --watch       Run again when a schema, a config or a template changes
  -q, --quiet       Show only warnings, errors and what hooks print
  --json            Print the result as JSON
  -h, --help        Show this text
  -v, --version     Show the version

Exit codes: 0 done, 1 wrong input, a failed hook or stale output, 2 wrong usage.`;
