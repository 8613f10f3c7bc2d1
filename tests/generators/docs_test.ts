import { posix } from "node:path";
import MarkdownIt from "markdown-it";
import { render } from "@sofa/cli";
import { deepEqual, doesNotMatch, equal, match, ok } from "../support/assert.ts";
import { MARKED_UP, MARKUP } from "../support/diagram_cases.ts";
import { Project } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const markdown = new MarkdownIt({ html: true });

async function pagesOf(schemas, generator = {}) {
  using project = new Project({ "all.avsc": schemas });
  const config = { schemas: ["all.avsc"], generators: [{ path: "docs", ...generator }] };
  const files = await render(config, { basePath: project.dir, onWarning() {} });
  return new Map(files.map(({ path, content }) => [path, markdown.render(content)]));
}

Deno.test("doc text stays text, in paragraphs and in cells", async () => {
  const html = (await pagesOf(MARKED_UP)).get("generated/docs/a.Order.md");
  const escaped = markdown.utils.escapeHtml(MARKUP);
  for (
    const expected of [
      "<p># Heading</p>",
      `<p>${escaped}</p>`,
      "<p>1. one<br>- two</p>",
      "<p>===</p>",
      `<td>${escaped}<br><br>more</td>`,
      "<td>&quot;`|`&quot;</td>",
    ]
  ) ok(html.includes(expected), `${expected} in ${html}`);
  doesNotMatch(html, /<script|<em>|<b>/);
});

Deno.test("pages show roles and owners, and every link leads to a page", async () => {
  const templates = { folder: "my docs/{{schema.namespace}}", filename: "{{name}} (1).md" };
  const pages = await pagesOf(MARKED_UP, { templates, filters: { black: ["a.H"] } });
  match(pages.get("my docs/a/Größe (1).md"), /Role: dependent<\/li>\n<li>Owners: <a [^>]*>Order</);
  const targets = [...pages].flatMap(([path, html]) =>
    [...html.matchAll(/href="([^"]*)"/g)]
      .map(([, href]) => posix.join(posix.dirname(path), decodeURIComponent(href)))
  );
  deepEqual(new Set(targets), new Set(pages.keys()));
});

Deno.test("a diagram that Mermaid would refuse is left out, and says so", async () => {
  const pages = await pagesOf(Array.from({ length: 501 }, (_, i) => record(`R${i}`)));
  equal(pages.get("generated/docs/README.md").match(/too large for Mermaid/g).length, 2);
});
