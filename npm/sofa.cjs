#!/usr/bin/env sh
":" /*
# The command of the npm package. A shell reads this part, and JavaScript the rest. With Node in
# the first line, "bun x sofa" would leave Bun for whatever Node is on the PATH.
case "$npm_execpath" in
  *bun | *bunx | *bun.exe) exec "$npm_execpath" "$0" "$@" ;;
  "") command -v bun >/dev/null && exec bun "$0" "$@" ;;
  *)
    # A Bun that npm started, as in "npx bun x sofa", passes npm's variables on.
    read -r parent 2>/dev/null <"/proc/$PPID/comm"
    case "$parent" in bun | bunx | bun.exe) exec "/proc/$PPID/exe" "$0" "$@" ;; esac ;;
esac
exec node "$0" "$@"
*/;

// Nothing here may be too new for the old versions of Node that it turns away.
const { existsSync } = require("fs");
const { join } = require("path");
const process = require("process");

const has = (path) => existsSync(join(__dirname, "..", path));

function start(path) {
  // Later runs take the compiled code from the temporary folder.
  const { enableCompileCache } = require("module");
  if (enableCompileCache) enableCompileCache();
  import(`../${path}`);
}

function refuse(message) {
  process.stderr.write(`error: ${message}\n`);
  process.exitCode = 1;
}

/** Node calls its SQLite experimental in each run, which is nothing that a user can mend. */
function hideExperiments() {
  const { emitWarning } = process;
  process.emitWarning = (...args) => args[1] === "ExperimentalWarning" || emitWarning(...args);
}

const { bun, node } = process.versions;
const [major, minor] = node.split(".").map(Number);
if (bun) {
  // Only a clone has the lock file. There the build is missing, or may be older than the source.
  start(has("deno.lock") ? "cli.ts" : "dist/js/cli.js");
} else if (major < 22 || (major === 22 && minor < 18) || (major === 23 && minor < 6)) {
  refuse(`SOFA needs Node ${major === 23 ? "24" : "22.18"} or later, and this is Node ${node}.`);
} else if (!has("dist/js/cli.js")) {
  refuse("This copy of SOFA was not built for Node. Install it with npm, or run it with Bun.");
} else {
  hideExperiments();
  start("dist/js/cli.js");
}
