// Runs the code blocks of a Markdown page in order, in one empty folder.
//
//   ```yaml title="sofa.yaml"    is written to that file
//   ```sh                        is run, with `sofa` and the tests' `python` on the PATH
//   ```sh fails                  is run, and must fail
//   ```ts                        is type-checked and run as a script
//   ```text                      after sh or ts, must be in its output
//   ```java output="a/B.java"    must be in that file
//
// In what must be found, a line `...` skips lines, and indents are ignored.
// A block that cannot run here names the test that runs it: ```sh tested="tests/x_test.ts"

import { chmodSync, existsSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import process from "node:process";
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
      fails: /\bfails\b/.test(info),
    };
  });
}

/** Runs a page, and throws at the first block that does not hold. */
export function runPage(name: string, page: string) {
  const config = join(ROOT, "deno.json");
  const launcher = `#!/bin/sh\nexec ${SOFA.deno.map((word) => `'${word}'`).join(" ")} "$@"\n`;
  using bin = new Project({ sofa: launcher });
  chmodSync(bin.path("sofa"), 0o755);
  using project = new Project();
  const path = [bin.dir, dirname(pythonTool("python")), process.env.PATH].join(delimiter);
  const options = {
    cwd: project.dir,
    env: { PATH: path, SOFA: ROOT.replace(/[\\/]$/, "") },
  };
  const scripts = [];
  let printed: string | undefined;

  for (const { language, body, line, title, output, tested, fails } of blocksOf(page)) {
    const place = `${name}:${line}`;
    if (tested) ok(existsSync(join(ROOT, tested)), `${place}: there is no ${tested}`);
    else if (title) project.write({ [title]: body });
    else if (output) mustContain(project.read(output), body, place);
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
