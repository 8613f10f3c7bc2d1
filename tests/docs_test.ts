import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ok } from "./support/assert.ts";
import { runPage } from "./support/doc_page.ts";
import { program, testWith } from "./support/needs.ts";
import { ROOT } from "./support/project.ts";
import { python } from "./support/python.ts";

const pages = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".md"));

const withoutBlocks = (page) => page.replace(/^(`{3,})[^]*?^\1$/gm, "");

/** The anchors that GitHub gives a page's headings. It numbers those that repeat. */
const anchorsOf = (page) =>
  [...withoutBlocks(page).matchAll(/^#+ (.+)$/gm)]
    .map(([, heading]) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"))
    .map((anchor, index, all) => {
      const earlier = all.slice(0, index).filter((other) => other === anchor).length;
      return earlier ? `${anchor}-${earlier}` : anchor;
    });

for (const name of ["README.md", ...pages.map((page) => `docs/${page}`)]) {
  const page = readFileSync(join(ROOT, name), "utf8");
  const programs = ["javac", "mvn", "bun", "flatc", "sqlite3", "curl"]
    .filter((word) => new RegExp(`^${word} `, "m").test(page));
  const needs = [...programs.map(program), /^python /m.test(page) ? python : undefined];
  // The examples of these pages are those of doc comments, which `deno test --doc` runs.
  if (!name.startsWith("docs/reference/api/")) {
    testWith(needs, `the blocks of ${name} run`, () => runPage(name, page));
  }

  // Each block is run from the page's folder, but a reader stays in one shell.
  if (name === "README.md" || name.startsWith("docs/guides/")) {
    Deno.test(`each block of ${name} ends in the folder where it began`, () => {
      for (const [, block] of page.matchAll(/^```sh\b.*\n([^]*?)^```$/gm)) {
        if (/^(?:[^(\n]*&& )?cd /m.test(block)) ok(block.endsWith("\ncd ..\n"), block);
      }
    });
  }

  Deno.test(`the links of ${name} lead somewhere`, () => {
    const prose = withoutBlocks(page).replace(/`[^`\n]*`/g, "");
    for (const [, target, anchor] of prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const path = target ? join(ROOT, dirname(name), target) : join(ROOT, name);
      ok(existsSync(path), target);
      if (anchor) ok(anchorsOf(readFileSync(path, "utf8")).includes(anchor), `${target}#${anchor}`);
    }
  });
}
