import { generate } from "@sofa/cli";
import { rmSync } from "node:fs";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, Project, SOFA } from "../support/project.ts";
import { Echo, stamps } from "../support/reruns.ts";

const SCRIPTS = {
  "args.sh": `for a; do printf '[%s]' "$a"; done >> log; echo >> log`,
  "format.sh": `for f; do tr a-z A-Z < "$f" > tmp && mv tmp "$f"; done; test ! -e broken`,
};
const FORMAT = ["sh format.sh {{changed}}", "sh args.sh {{changed}}"];

Deno.test("a formatter runs on what changed, and its work is no change", async () => {
  using project = new Echo(SCRIPTS);
  await project.run({ files: { a: "a", b: "b" }, postCall: FORMAT });
  const before = stamps(project);
  await project.run();
  deepEqual(stamps(project), before);
  await project.run({ files: { a: "a", b: "c" }, postCall: FORMAT });
  await project.run({ files: { b: "c" }, postCall: FORMAT });
  deepEqual(project.snapshot("out"), { "out/b": "C\n" });
  equal(project.read("log"), "[out/a][out/b]\n[out/b]\n");
  ok(!project.has(".sofa/backup"));
});

Deno.test("adding or removing a hook gives what a first run would", async () => {
  using project = new Echo(SCRIPTS);
  for (const [postCall, text] of [[[], "a\n"], [FORMAT, "A\n"], [[], "a\n"]]) {
    await project.run({ files: { a: "a" }, postCall });
    equal(project.read("out/a"), text);
    deepEqual(project.warnings, []);
  }
});

Deno.test("a hook may format another generator's files, and runs after a removal", async () => {
  using project = new Echo(SCRIPTS);
  const postCall = ["sh format.sh out/*", "sh args.sh ran"];
  const generators = (files) => [{ files: { a: "a" } }, { id: "second", files, postCall }];
  await project.run(generators({ b: "b" }));
  deepEqual(await project.run(generators({})), { "out/a": "unchanged" });
  deepEqual(project.snapshot("out"), { "out/a": "A\n" });
  equal(project.read("log"), "[ran]\n[ran]\n");
});

Deno.test("a failed hook fails the run, and runs again with all that it missed", async () => {
  using project = new Echo({ ...SCRIPTS, broken: "" });
  const generators = (files) => [
    { files, once: ["migration"], postCall: FORMAT },
    { id: "later", files: { z: "z" }, postCall: "sh args.sh {{files}}" },
  ];
  const failure = /hook of "echo" failed with exit code 1.*\n.*sofa.yaml:\d+/;
  await rejects(project.run(generators({ a: "a", migration: "m" })), failure);
  await rejects(project.run(), failure);
  rmSync(project.path("broken"));
  await project.run(generators({ a: "a", b: "b" }));
  await project.run();
  equal(project.read("log"), "[out/a][out/b][out/migration]\n[out/z]\n");
  ok(!project.has(".sofa/backup"));
});

const NAMES = [
  "$(touch hit)",
  "*",
  "-rf",
  "@a",
  "`touch hit`",
  'a "b"',
  "it's; touch hit",
  "{a,b}",
  "~",
  "é $HOME",
];

Deno.test("each file is one harmless argument, however the hook spells it", async () => {
  const files = Object.fromEntries(NAMES.map((name) => [name, "x"]));
  const names = NAMES.map((name) => /^[-@]/.test(name) ? `./${name}` : name);
  const each = names.map((name) => `[${name}]`);
  const cases = [
    ["{{files}}", each.join("")],
    ["{{ files | join(' ') }}", each.join("")],
    ['"{{files}}"', each.join("")],
    ["'{{changed}}' # it's all", each.join("")],
    ["{{flags}} {{ files | join(' -f ') }}", `[-a][b c]${each.join("[-f]")}`],
    ["--all={{ files | join(',') }}", `[--all=${names.join(",")}]`],
    ["{{ files | join(' ') | upper }}", `[${names.join(" ").toUpperCase()}]`],
  ];
  using project = new Echo(SCRIPTS);
  const postCall = cases.map(([text]) => `sh args.sh ${text}`);
  await project.run({ folder: ".", files, postCall }, "sofa.yaml", {
    values: { flags: "-a 'b c'" },
  });
  deepEqual(project.read("log").trimEnd().split("\n"), cases.map(([, expected]) => expected));

  await rejects(
    project.run({ folder: ".", files, postCall: "sh -c 'cat {{files}}'" }),
    /is not safe in quotes/,
  );
  ok(!project.has("hit"));
});

Deno.test("a long list runs in batches", async () => {
  using project = new Echo(SCRIPTS);
  const folder = Array(5).fill("f".repeat(200)).join("/");
  const names = Array.from({ length: 250 }, (_, index) => `${1000 + index}`);
  const files = Object.fromEntries(names.map((name) => [name, ""]));
  await project.run({ folder, files, postCall: "sh args.sh {{files}}" });
  const lines = project.read("log").trimEnd().split("\n");
  equal(lines.length, 3);
  equal(lines.join(""), names.map((name) => `[${folder}/${name}]`).join(""));
});

Deno.test("a wrong hook is a placed error", async () => {
  using project = new Echo();
  const run = (postCall) => project.run({ files: { a: "a" }, postCall });
  await rejects(run(["true", "x {{fils}}"]), /Unknown name "fils"\n.*sofa.yaml:[^]*"files"\?/);
  ok(!project.has("out"));
  await rejects(run("echo 'a"), /cannot run: Expected closing single quote/);
  await rejects(run("no-such-program 2> /dev/null"), /exit code 127/);
});

Deno.test("a function gets dax in the config's folder, and the files", async () => {
  using project = new Echo(SCRIPTS);
  const run = (files, postCall) =>
    generate({
      schemas: "a.avsc",
      generators: [{ path: "echo", templates: { folder: "." }, options: { files }, postCall }],
    }, { basePath: project.dir });
  const hook = ({ $, files, changed }) => $`sh args.sh ${files} and ${changed}`;
  await run({ "-a": "1", "b c": "1" }, hook);
  await run({ "-a": "1", "b c": "2" }, hook);
  equal(project.read("log"), "[./-a][b c][and][./-a][b c]\n[./-a][b c][and][b c]\n");
  await rejects(run({}, ({ $ }) => $`exit 3`), {
    name: "SofaError",
    message: /hook of "echo" failed.*3/,
  });
});

for (const runtime of ["deno", "bun"]) {
  testWith([program(runtime)], `on ${runtime}, a hook's output is shown, but not in JSON`, () => {
    using project = new Echo();
    const postCall = ["sh -c 'echo said $0' {{files}}", "exit 4"];
    project.configure({ files: { "a b": "a" }, postCall });
    const { status, stdout, stderr } = project.sofa([], runtime);
    equal(status, 1);
    match(stdout, /1 written\n.*running sh.*\nsaid out\/a b\n/);
    match(stderr, /failed with exit code 4/);
    const json = project.sofa(["--json"], runtime);
    equal(JSON.parse(json.stdout).ok, false);
    equal(json.stderr, "said out/a b\n");
  });
}

Deno.test("a hook that runs its own config is refused, and does not hang", () => {
  using project = new Echo();
  project.configure({
    files: { a: "a" },
    postCall: SOFA.deno.map((word) => `'${word}'`).join(" "),
  });
  match(project.sofa().stderr, /A hook runs the config that it belongs to/);
});

Deno.test("touch in a hook keeps a file's content", async () => {
  using project = new Echo();
  await project.run({ files: { a: "a" }, postCall: "touch {{files}}" });
  equal(project.read("out/a"), "a\n");
});

for (const runtime of ["deno", "bun"]) {
  testWith([program(runtime)], `on ${runtime}, a function reads output also with --json`, () => {
    using project = new Echo({
      "c.ts": `export default { schemas: "a.avsc", generators: [{
        path: "echo", options: { files: { a: "a" } },
        async postCall({ $ }) { console.log(await $\`echo read\`.text()); await $\`exit 3\`; },
      }] };`,
    });
    const { stdout, stderr } = project.sofa(["c.ts", "--json"], runtime);
    equal(stderr, "read\n");
    equal(JSON.parse(stdout).configs[0].diagnostics[0].positions[0].file, "c.ts");
  });
}

Deno.test("a command with several redirects does what it does in sh", async () => {
  const lines = [
    "sh say.sh > /dev/null 2>&1 && echo ok > a",
    "sh say.sh >b 2>&1; sh say.sh >> b 2>&1",
    "sh say.sh > c 2> d",
    "sh say.sh 2>&1 > e | cat > f",
    "cat < c > 'g h' 2>&1",
    `echo "x > y 2>&1" '>' $(sh say.sh 2>&1 >/dev/null) > i 2>/dev/null`,
    "sh -c 'exit 3' 1>/dev/null 2>/dev/null || echo failed > j",
    "(sh say.sh; echo 2) > k 2>&1 # one > two > three",
    "cd sub > /dev/null 2>&1 && echo here > l",
  ];
  const files = { "say.sh": "echo out; sleep 0.05; echo err >&2", "sub/keep": "" };
  using project = new Echo(files);
  using peer = new Project(files);
  await project.run({ files: { a: "a" }, postCall: lines });
  mustRun(["sh", "-c", lines.join("\n")], { cwd: peer.dir });
  for (const name of [..."abcdefijk", "g h", "sub/l"]) equal(project.read(name), peer.read(name));
});
