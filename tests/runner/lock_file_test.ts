import { generate, render } from "@sofa/cli";
import { readFileSync } from "node:fs";
import { deepEqual, equal, match, rejects } from "../support/assert.ts";
import { Project } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const FORMAT_1 = readFileSync(new URL("fixtures/format_1.lock", import.meta.url), "utf8");
const use = {
  name: "gen",
  state: (_, { entities }) => ({ seen: entities.map(({ name }) => name) }),
  templates: { schema: ({ previous }) => [{ path: "was", content: `${previous?.seen}` }] },
};
const config = { schemas: "a.avsc", generators: [{ use }] };

Deno.test("a format 1 lock is read, and written with the state of unlisted generators", async () => {
  using project = new Project({ "a.avsc": record("B", {}), "db/my.lock": FORMAT_1 });
  const options = { basePath: project.dir, lockFile: "db/my.lock" };
  equal((await render(config, options))[0].content, "A\n");
  equal(project.read("db/my.lock"), FORMAT_1);
  await generate(config, options);
  equal(project.read("db/my.lock"), FORMAT_1.replace('"A"', '"B"'));
});

Deno.test("a lock with the same state stays as it was saved", async () => {
  const saved = `\ufeff${FORMAT_1.replaceAll("\n", "\r\n")}`;
  using project = new Project({ "a.avsc": record("A", {}), "sofa.lock": saved });
  await generate(config, { basePath: project.dir });
  equal(project.read("sofa.lock"), saved);
});

Deno.test("a lock that cannot be trusted is refused, and nothing is written", async () => {
  for (
    const [text, message] of [
      ["", /is damaged/],
      [FORMAT_1.slice(0, 40), /is damaged/],
      [FORMAT_1.replace('    "retired', '<<<<<<< HEAD\n    "retired'), /conflict\n.*sofa.lock:9:1/],
      [FORMAT_1.replace("1", "2"), /format 2, which a newer SOFA wrote/],
      ['{"version": "5"}', /not a lock file of SOFA's/],
      ['{"format": 1, "generators": []}', /not a lock file of SOFA's/],
      ["null", /not a lock file of SOFA's/],
    ]
  ) {
    using project = new Project({ "a.avsc": record("A", {}), "sofa.lock": text });
    const before = project.snapshot();
    await rejects(generate(config, { basePath: project.dir }), { name: "SofaError", message });
    deepEqual(project.snapshot(), before);
  }
});

Deno.test("a lock that is larger than a schema may be is read again", async () => {
  using project = new Project({ "a.avsc": record("A", {}) });
  const size = 33 * 2 ** 20;
  const large = {
    state: () => "x".repeat(size),
    templates: { schema: ({ previous }) => [{ path: "was", content: `${previous?.length}` }] },
  };
  const big = { ...config, generators: [{ use: large, id: "large" }] };
  await generate(big, { basePath: project.dir });
  equal((await render(big, { basePath: project.dir }))[0].content, `${size}\n`);
});

Deno.test("a generator that has lost its state gets a warning, and a new one does not", async () => {
  using project = new Project({ "a.avsc": record("A", {}) });
  async function warnings(...generators) {
    const found = [];
    project.write({ "sofa.json": { schemas: "a.avsc", generators } });
    await generate(project.path("sofa.json"), { onWarning: (each) => found.push(each) });
    return found.map(({ message, hint }) => `${message} ${hint}`).join();
  }
  const [sql, flatbuffers] = [{ path: "sql" }, { path: "flatbuffers" }];
  equal(await warnings(sql), "");
  equal(await warnings(sql, flatbuffers), "");
  match(await warnings(sql, { ...flatbuffers, id: "fb" }), /^"fb" starts.*was "flatbuffers"/);
  project.write({ "sofa.lock": { format: 1, generators: {} } });
  match(await warnings(sql), /^"sql" starts.*its files exist/);
  equal(await warnings(sql), "");
});
