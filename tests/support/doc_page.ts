// Runs the code blocks of a Markdown page in order, in one empty folder.
//
//   ```yaml title="sofa.yaml"    is written to that file
//   ```xml into="f" after="<a>"  is added to that file, after that text
//   ```sh                        is run, with `sofa` and the tests' `python` on the PATH
//   ```sh fails                  is run, and must fail
//   ```sh serves="8000"          runs until the page ends. A free port takes that number's place
//   ```ts                        is type-checked and run as a script
//   ```text                      after sh or ts, must be in its output
//   ```java output="a/B.java"    must be in that file
//
// In what must be found, a line `...` skips lines, and indents are ignored.
// A block that cannot run here names the test that runs it: ```sh tested="tests/x_test.ts"
// That test may run the whole page, with those blocks in their places, by `runSlowPage`.

import { chmodSync, existsSync, readFileSync } from "node:fs";
import { delimiter, dirname, join, relative, sep } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { equal, ok } from "./assert.ts";
import { mustRun, Project, ROOT, run, SOFA } from "./project.ts";
import { pythonTool } from "./python.ts";

/** The fenced blocks of a page. */
export function blocksOf(page: string) {
  return [...page.matchAll(/^( *)(`{3,})(\w*)(.*)\n([^]*?)^ *\2$/gm)].map((found) => {
    const [, indent, , language, info, body] = found;
    const attribute = (name) => new RegExp(`\\b${name}="([^"]+)"`).exec(info)?.[1];
    return {
      language,
      body: body.replace(new RegExp(`^${indent}`, "gm"), ""),
      line: page.slice(0, found.index).split("\n").length,
      title: attribute("title"),
      output: attribute("output"),
      tested: attribute("tested"),
      into: attribute("into"),
      after: attribute("after"),
      serves: attribute("serves"),
      fails: /\bfails\b/.test(info),
    };
  });
}

/** What a page may need: further variables, and commands on the PATH as `{ name: words }`. */
type Setting = { env?: Record<string, string>; commands?: Record<string, string[]> };

/** Runs a page, and also those of its blocks that name the test at this `import.meta.url`. */
export function runSlowPage(name: string, test: string, setting: Setting = {}) {
  const page = readFileSync(join(ROOT, name), "utf8");
  const mark = ` tested="${relative(ROOT, fileURLToPath(test)).replaceAll(sep, "/")}"`;
  ok(page.includes(mark), `${name} has no block with${mark}`);
  runPage(name, page.replaceAll(mark, ""), setting);
}

/** Runs a page, and throws at the first block that does not hold. */
export function runPage(name: string, page: string, { env, commands }: Setting = {}) {
  const config = join(ROOT, "deno.json");
  using bin = new Project();
  const all = { sofa: SOFA.deno, deno: [Deno.execPath()], ...commands };
  for (const [command, words] of Object.entries(all)) {
    bin.write({ [command]: `#!/bin/sh\nexec '${words.join("' '")}' "$@"\n` });
    chmodSync(bin.path(command), 0o755);
  }
  using project = new Project();
  const path = [bin.dir, dirname(pythonTool("python")), process.env.PATH].join(delimiter);
  const options = {
    cwd: project.dir,
    env: { PATH: path, SOFA: ROOT.replace(/[\\/]$/, ""), ...env },
  };
  using servers = new DisposableStack();
  const scripts = [];
  let printed: string | undefined;

  for (const block of blocksOf(withFreePorts(page))) {
    const { language, body, line, title, into, after, output, tested, serves, fails } = block;
    const place = `${name}:${line}`;
    if (tested) ok(existsSync(join(ROOT, tested)), `${place}: there is no ${tested}`);
    else if (title) project.write({ [title]: body });
    else if (into) {
      const text = project.read(into);
      mustContain(text, after, place);
      project.write({ [into]: text.replace(after, () => `${after}\n${body}`) });
    } else if (output) mustContain(project.read(output), body, place);
    else if (serves) servers.use(serve(body, serves, options, place));
    else if (language === "sh" || language === "ts") {
      const script = `line_${line}.ts`;
      if (language === "ts") project.write({ [script]: body });
      const result = language === "sh"
        ? run(["bash", "-eo", "pipefail", "-c", body], options)
        : run([Deno.execPath(), "run", "-A", "--unstable-kv", "-c", config, script], options);
      equal(result.status !== 0, fails, `${place}:\n${result.output}`);
      if (language === "ts") scripts.push(script);
      printed = result.output;
    } else if (language === "text" && printed !== undefined) mustContain(printed, body, place);
    else throw new Error(`${place}: nothing checks this block`);
    if (title?.endsWith(".ts")) scripts.push(title);
  }
  const remaining = scripts.filter((script) => project.has(script));
  if (remaining.length > 0) {
    mustRun([Deno.execPath(), "check", "--unstable-kv", "-c", config, ...remaining], options);
  }
}

function withFreePorts(page: string) {
  for (const { serves } of blocksOf(page).filter((block) => block.serves)) {
    using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    page = page.replace(new RegExp(`\\b${serves}\\b`, "g"), String(listener.addr.port));
  }
  return page;
}

/** Starts a script in a process group of its own, and waits until it listens. */
function serve(script: string, port: string, options: object, place: string) {
  const start = `set -m
    bash -c "$1" > server.log 2>&1 < /dev/null &
    until (: < "/dev/tcp/127.0.0.1/$2") 2> /dev/null; do
      if ! kill -0 $! || ((SECONDS > 120)); then cat server.log; kill -- -$!; exit 1; fi
      sleep 0.1
    done
    echo $!`;
  const { status, stdout, output } = run(["bash", "-c", start, "serve", script, port], options);
  equal(status, 0, `${place}:\n${output}`);
  return { [Symbol.dispose]: () => void run(["bash", "-c", `kill -KILL -- -${Number(stdout)}`]) };
}

function mustContain(actual: string, expected: string, place: string) {
  const tidy = (text) => text.trim().replace(/^[ \t]+|[ \t]+$/gm, "");
  const whole = tidy(actual);
  let offset = 0;
  for (const piece of tidy(expected).split(/^\.\.\.$/m).map(tidy)) {
    const found = whole.indexOf(piece, offset);
    ok(found >= 0, `${place}: expected\n${piece}\n\nin\n${actual}`);
    offset = found + piece.length;
  }
}
