// Writes docs/reference/api/ from the doc comments of the package's exports: `deno task reference`.

import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Export, exportsOf } from "./exports.ts";
import { type Page, PAGES } from "./pages.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = join(ROOT, "docs/reference/api");
const NOTICE =
  "<!-- Written by `deno task reference`. Edit the doc comments, and run it again. -->";

/** An export with its place in the reference. */
interface Placed extends Export {
  readonly page: Page;
  readonly anchor: string;
}

/** The exports of all entries, in the order in which the pages show them. */
export function placedExports(): Placed[] {
  const exports = exportsOf([...new Set(PAGES.map(({ entry }) => entry))], ROOT);
  const starts = PAGES.flatMap((page) => page.sources.map((start) => ({ page, start })));
  const ranked = exports.map((item) => {
    const [best] = starts
      .filter(({ page, start }) => page.entry === item.entry && item.source.startsWith(start))
      .sort((a, b) => b.start.length - a.start.length);
    if (!best) throw new Error(`Give ${item.source} a page in scripts/reference/pages.ts`);
    return { ...item, page: best.page, rank: starts.indexOf(best) };
  }).sort((a, b) =>
    a.rank - b.rank || (a.source === b.source ? a.line - b.line : a.source < b.source ? -1 : 1)
  );

  // GitHub numbers the anchors of headings that differ only in case, such as RowModel and rowModel.
  const taken = new Map<string, number>();
  return ranked.map((item) => {
    const plain = item.name.toLowerCase();
    const earlier = taken.get(`${item.page.file}#${plain}`) ?? 0;
    taken.set(`${item.page.file}#${plain}`, earlier + 1);
    return { ...item, anchor: earlier ? `${plain}-${earlier}` : plain };
  });
}

function link({ name, page, anchor }: Placed, from?: Page): string {
  return `[\`${name}\`](${page === from ? "" : page.file}#${anchor})`;
}

/** What a name means to an export: its own entry comes first, since two entries have a `Field`. */
function lookUp(name: string, from: Placed, all: readonly Placed[]): Placed | undefined {
  const named = all.filter((item) => item.name === name);
  return named.find(({ entry }) => entry === from.entry) ??
    (from.entry === "@sofa/cli" ? named[0] : named.at(-1));
}

function section(item: Placed, all: readonly Placed[]): string {
  const LINK = /\{@link (\w+)([^}]*)\}/g;
  const doc = item.doc.replace(LINK, (_, name: string, rest: string) => {
    const target = lookUp(name, item, all);
    return target && !rest ? link(target, item.page) : `\`${name}${rest}\``;
  });
  const [prose, ...examples] = doc.split(/^(?=```ts)/m);
  const signature = item.signature.replace(LINK, "`$1$2`");
  const types = signature.replace(/\/\*\*[^]*?\*\/|"[^"]*"/g, "").match(/\b[A-Z]\w+/g);
  const uses = [...new Set(types)].map((name) => lookUp(name, item, all))
    .filter((target) => target !== undefined).filter((target) => target !== item);
  const fence = signature.includes("```") ? "````" : "```";
  return [
    `## ${item.name}`,
    prose.trim(),
    `${fence}ts\n${signature}\n${fence}`,
    uses.length > 0 && `See ${uses.map((target) => link(target, item.page)).join(", ")}.`,
    examples.length > 0 && `For example:\n\n${examples.join("")}`,
  ].filter(Boolean).join("\n\n");
}

function pageText(page: Page, all: readonly Placed[]): string {
  const items = all.filter((item) => item.page === page);
  return [
    `# ${page.title}`,
    NOTICE,
    `From \`${page.entry}\`: ${page.subject}. ` +
    `For an introduction, read [${page.see[0]}](../${page.see[1]}). ` +
    "The [index](README.md) lists the other pages.",
    items.map((item) => link(item, page)).join(", "),
    ...items.map((item) => section(item, all)),
  ].join("\n\n");
}

function indexText(all: readonly Placed[]): string {
  return [
    "# Functions and types",
    NOTICE,
    "These pages give the signatures of SOFA's functions and types, with examples that the tests " +
    "run. `@sofa/cli` also exports all of `@sofa/cli/template`.",
    ...PAGES.flatMap((page) => [
      `## [${page.title}](${page.file})`,
      `From \`${page.entry}\`: ${page.subject}.`,
      all.filter((item) => item.page === page).map((item) => link(item)).join(", "),
    ]),
  ].join("\n\n");
}

/** Lays the pages out as `deno fmt` wants them, in one run of it. */
function formatted(pages: readonly string[]): string[] {
  const BREAK = "\n<!-- page break -->\n\n";
  return execFileSync(Deno.execPath(), ["fmt", "--ext=md", "-"], {
    cwd: ROOT,
    input: pages.join(`\n${BREAK}`),
    encoding: "utf8",
  }).split(BREAK);
}

/** The pages that are not what they should be, each with its text; none if it should go. */
export function stalePages(
  all: readonly Placed[],
  folder: string = FOLDER,
): Map<string, string | undefined> {
  const names = ["README.md", ...PAGES.map(({ file }) => file)];
  const texts = formatted([indexText(all), ...PAGES.map((page) => pageText(page, all))]);
  const present = existsSync(folder) ? readdirSync(folder) : [];
  const stale = new Map<string, string | undefined>();
  for (const name of new Set([...names, ...present])) {
    const [path, wanted] = [join(folder, name), texts[names.indexOf(name)]];
    if (!present.includes(name) || readFileSync(path, "utf8") !== wanted) stale.set(path, wanted);
  }
  return stale;
}

if (import.meta.main) {
  mkdirSync(FOLDER, { recursive: true });
  for (const [path, text] of stalePages(placedExports())) {
    if (text === undefined) rmSync(path);
    else writeFileSync(path, text);
  }
}
