import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { pathToFileURL } from "node:url";
import { generate } from "@sofa/cli";
import { equal, ok } from "../support/assert.ts";
import { MARKED_UP, MESSAGE_TEXTS, TABLE_TEXTS } from "../support/diagram_cases.ts";
import { blocksOf } from "../support/doc_page.ts";
import { jdk } from "../support/java.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { CORPUS, corpus, program, testWith } from "../support/needs.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";

const MERMAID = join(ROOT, ".cache/mermaid/node_modules/mermaid/dist/mermaid.min.js");
const mermaid = existsSync(MERMAID) ? undefined : "Mermaid is not in .cache/";

async function draw(project: Project, path: string) {
  project.write({ "marked.avsc": MARKED_UP });
  const sets = { marked: "marked.avsc", interop: join(CORPUS, "avro/schemas/interop.avsc") };
  const files = [];
  for (const [id, schemas] of Object.entries(sets)) {
    project.write({ [`${id}.yaml`]: { schemas, generators: [{ path, id }] } });
    files.push(...await generate(project.path(`${id}.yaml`)));
  }
  return files;
}

function mustShow(texts: string[], expected: string[]) {
  for (const text of expected) ok(texts.includes(text), `${text} in ${JSON.stringify(texts)}`);
}

testWith([program("chromium"), mermaid, corpus], "Mermaid draws every diagram", async () => {
  using project = new Project();
  const files = await draw(project, "docs");
  const sources = files.flatMap(({ content }) => blocksOf(content).map(({ body }) => body));
  project.write({
    "page.html": `<meta charset="utf-8"><pre></pre><div></div>
      <script src="${pathToFileURL(MERMAID)}"></script>
      <script type="module">
        const texts = [];
        const stage = document.querySelector("div");
        for (const [index, source] of ${JSON.stringify(sources)}.entries()) {
          stage.innerHTML = (await mermaid.render("d" + index, source)).svg;
          texts.push([...stage.querySelectorAll("foreignObject")].map((it) => it.textContent));
        }
        document.querySelector("pre").textContent = encodeURIComponent(JSON.stringify(texts));
      </script>`,
  });
  const page = mustRun([
    "chromium",
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ...["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync", "dump-dom"]
      .map((flag) => `--${flag}`),
    "--disable-background-networking",
    "--disable-component-update",
    "--virtual-time-budget=60000",
    `--user-data-dir=${project.path("profile")}`,
    pathToFileURL(project.path("page.html")).href,
  ]);
  const drawn = JSON.parse(decodeURIComponent(/<pre>(.*)<\/pre>/.exec(page)[1]) || "[]");
  equal(drawn.length, sources.length);
  mustShow(drawn.flat(), [...MESSAGE_TEXTS, ...TABLE_TEXTS, "Interop"]);
});

testWith([jdk, maven, corpus], "PlantUML draws every diagram", async () => {
  using project = new Project();
  const paths = (await draw(project, "plantuml")).map(({ path }) => path);
  const jars = mavenClasspath(["net.sourceforge.plantuml:plantuml-mit:1.2026.10"]).join(delimiter);
  const plantuml = [
    "java",
    "-Djava.awt.headless=true",
    "-cp",
    jars,
    "net.sourceforge.plantuml.Run",
  ];
  mustRun([...plantuml, "-tsvg", "-Playout=smetana", ...paths], {
    cwd: project.dir,
    env: { LC_ALL: "C.UTF-8" },
  });
  const named = { lt: "<", gt: ">", amp: "&", quot: '"' };
  const texts = paths.flatMap((path) =>
    [...project.read(path.replace(/puml$/, "svg")).matchAll(/<text[^>]*>([^<]*)/g)].map((
      [, text],
    ) =>
      text.replace(/&(#?)(\w+);/g, (_, hash, key) => hash ? String.fromCodePoint(key) : named[key])
    )
  );
  mustShow(texts, [...MESSAGE_TEXTS, ...TABLE_TEXTS, "Interop"]);
});
