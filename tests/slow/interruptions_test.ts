// Real processes that are killed, run out of space, or run at once.

import { hostname } from "node:os";
import process from "node:process";
import { generate } from "@sofa/cli";
import { hashOf } from "../../lib/runner/output/disk.ts";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { program, testWith } from "../support/needs.ts";
import { Project, run, SOFA } from "../support/project.ts";
import { start, until } from "../support/reruns.ts";
import { record } from "../support/schemas.ts";

const MIGRATOR = `
export function state(previous, { entities }) {
  const fields = entities[0].fields.map(({ name }) => name);
  return String(fields) === String(previous?.fields) ? previous : { fields, n: (previous?.n ?? 0) + 1 };
}
export default ({ state, previous, values }) => [
  { path: \`of/\${state.fields.at(-1)}\`, content: "x".repeat(Number(values.size ?? 1)) },
  { path: "all", content: String(state.fields) },
  ...state.n === previous?.n ? [] : [{
    path: \`V\${state.n}_\${state.fields.at(-1)}\`,
    content: String(state.fields.filter((name) => !previous?.fields.includes(name))),
    once: true,
  }],
];`;
const schema = (...names) => ({
  "a.avsc": record("A", Object.fromEntries(names.map((name) => [name, "int"]))),
});
const project = (more = "") =>
  new Project({
    ...schema("a"),
    "db/schema.ts": MIGRATOR,
    "sofa.yaml": `schemas: a.avsc\ngenerators: [{ path: db, templates: { folder: out }${more} }]`,
  });
const rerun = (where) =>
  generate(where.path("sofa.yaml"), { onWarning: ({ message }) => ok(false, message) });

/** Each field is added by one migration, the numbers have no gap, and nothing else is left. */
function expectRight(where, fields) {
  const migrations = where.list("out").filter((name) => name.startsWith("out/V"));
  deepEqual(migrations.map((name) => name[5]), migrations.map((_, index) => `${index + 1}`));
  equal(migrations.map((name) => where.read(name).trim()).join(), fields.join());
  equal(JSON.parse(where.read("sofa.lock")).generators.db.n, migrations.length);
  deepEqual(where.list().filter((name) => !migrations.includes(name)), [
    ...[".sofa/sofa.manifest", "a.avsc", "db/schema.ts", "out/all", `out/of/${fields.at(-1)}`],
    ...["sofa.lock", "sofa.yaml"],
  ]);
  equal(where.read("out/all"), `${fields}\n`);
}

testWith(
  [program("strace"), program("bun")],
  "after a kill at any step, the next run is right",
  async () => {
    const outcomes = new Set();
    for (const calls of ["/^rename", "/^(unlink|rmdir)", "/^f?chmod"]) {
      for (let nth = 1;; nth++) {
        using killed = project();
        await rerun(killed);
        killed.write(schema("a", "b"));
        const { status } = run([
          ...["strace", "-o", "/dev/null", "-e", `trace=${calls}`],
          ...["-e", `inject=${calls}:signal=KILL:when=${nth}`, ...SOFA.bun],
        ], { cwd: killed.dir });
        if (status === 0) {
          ok(nth > 1, `no ${calls} was met`);
          break;
        }
        equal(status, null);
        ok(["a\n", "a,b\n"].includes(killed.read("out/all")));
        killed.write(schema("a", "b", "c"));
        await rerun(killed);
        expectRight(killed, ["a", "b", "c"]);
        outcomes.add(killed.has("out/V2_b"));
      }
    }
    deepEqual(outcomes, new Set([true, false]));
  },
);

for (const runtime of ["deno", "bun"]) {
  testWith([program(runtime)], `on ${runtime}, runs at once write one migration`, async () => {
    using shared = project(`, postCall: "mkdir busy && sleep 0.2 && rm -r busy"`);
    await rerun(shared);
    shared.write(schema("a", "b"));
    const runs = [1, 2, 3].map(() => start(shared, [], SOFA[runtime]));
    for (const each of runs) equal(await each.ended, 0, each.output);
    equal(runs.filter(({ output }) => output.includes("running")).length, 1);
    expectRight(shared, ["a", "b"]);
  });

  const mayMount = !program("unshare") && run(["unshare", "-rm", "true"]).status === 0;
  testWith([program(runtime)], `on ${runtime}, a full disk leaves all as it was`, async () => {
    using full = project();
    await rerun(full);
    full.write(schema("a", "b"));
    const before = full.snapshot();
    // Where no small file system can be mounted, a limit on the size of files stands in.
    const script = mayMount
      ? `mount -t tmpfs -o size=256k none "$0" && cp -a . "$0" && here=$PWD && cd "$0" || exit 9
         "$@"; code=$?; diff -r . "$here" && exit $code; exit 8`
      : `trap "" XFSZ; ulimit -f 4000; exec "$@"`;
    using mount = new Project();
    const { status, output } = run([
      ...(mayMount ? ["unshare", "-rm"] : []),
      ...["sh", "-c", script, mount.dir, ...SOFA[runtime], "--set", "size=9000000"],
    ], { cwd: full.dir });
    match(output, mayMount ? /^error: Cannot write out\/of\/b: the disk is full/ : /Cannot write/);
    equal(status, 1, output);
    deepEqual(full.snapshot(), before);
  });
}

Deno.test("calls at once in one process take turns", async () => {
  using shared = project();
  await Promise.all([1, 2, 3].map(() => rerun(shared)));
  expectRight(shared, ["a"]);
});

Deno.test("a run waits for a living run, and takes over its hook when it is killed", async () => {
  using shared = project(`, postCall: "test -e first || (touch first && sleep 100)"`);
  const first = start(shared);
  await until(() => shared.has("first"));
  const second = start(shared);
  try {
    await until(() => second.output.includes(`Waiting for another run`), () => second.output);
  } finally {
    first.child.kill("SIGKILL");
  }
  equal(await second.ended, 0, second.output);
  await first.ended;
  match(second.output, /0 written\ndb: running/);
  deepEqual(shared.list(".sofa"), [".sofa/sofa.manifest"]);
});

Deno.test("the claim of a dead run is not mistaken for that of a process with its number", async () => {
  using stale = project();
  stale.write({ [`.sofa/sofa.${hashOf(hostname()).slice(0, 8)}-${process.pid}-1-a.running`]: "" });
  await rerun(stale);
  expectRight(stale, ["a"]);
});
