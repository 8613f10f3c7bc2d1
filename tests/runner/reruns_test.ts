import { generate } from "@sofa/cli";
import * as fs from "node:fs";
import { hashOf } from "../../lib/runner/output/disk.ts";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { Project } from "../support/project.ts";
import { Echo, stamps } from "../support/reruns.ts";

const FORMAT_1 = fs.readFileSync(new URL("fixtures/format_1.manifest", import.meta.url), "utf8");
const MANIFEST = ".sofa/sofa.manifest";

Deno.test("a rerun touches nothing, and a change touches only its file", async () => {
  using project = new Echo();
  const files = { "a": "a", 'deep/"é" b': "b", "crlf": "x\r\ny\r\n", "empty": "" };
  await project.run({ files });
  const before = stamps(project);
  ok(Object.values(await project.run()).every((status) => status === "unchanged"));
  deepEqual(stamps(project), before);

  equal((await project.run({ files: { ...files, a: "new" } }))["out/a"], "updated");
  const others = (all) => all.filter((stamp) => /^out\/(?!a )/.test(stamp));
  deepEqual(others(stamps(project)), others(before));
  deepEqual(project.list(".sofa"), [MANIFEST]);
  deepEqual(project.warnings, []);
});

Deno.test("a format 1 manifest is read and written", async () => {
  using project = new Echo({ [MANIFEST]: FORMAT_1, "out/a.txt": "a\n", "out/old.txt": "OLD\n" });
  await project.run({ files: { "a.txt": "a" } });
  deepEqual(project.list("out"), ["out/a.txt"]);
  equal(project.read(MANIFEST), FORMAT_1.replace(/.*old.txt.*\n/, ""));
});

Deno.test("a manifest with a conflict is mended, and a newer one refused", async () => {
  const conflict = FORMAT_1.replace(/^file.*\n/m, "<<<<<<< HEAD\n$&=======\n") + ">>>>>>> b\n";
  using project = new Echo({ [MANIFEST]: conflict, "out/old.txt": "OLD\n" });
  await project.run({ files: { "a.txt": "a" } });
  match(project.warnings.join(), /lines that SOFA cannot read/);
  equal(project.read(MANIFEST), FORMAT_1.replace(/.*old.txt.*\n/, ""));
  project.write({ [MANIFEST]: "format\t2\n" });
  await rejects(project.run(), /format 2, which a newer SOFA wrote/);
});

Deno.test("stale files go with their empty folders, unless someone changed them", async () => {
  using project = new Echo();
  await project.run([
    { files: { "x/y/gone": "1", "edited": "2", "z/gone": "3" } },
    { id: "dropped", folder: "other", files: { gone: "4" } },
  ]);
  project.write({ "out/edited": "mine", "out/z/mine": "mine" });
  await project.run({ files: {} });
  deepEqual(project.snapshot("out"), { "out/edited": "mine", "out/z/mine": "mine" });
  ok(!project.has("out/x") && !project.has("other"));
  match(
    project.warnings.join("\n"),
    /^\S*out\/edited is no longer generated, but it was changed.*$/,
  );
  await project.run();
  deepEqual(project.warnings, []);
});

Deno.test("what SOFA did not write is backed up, and no backup is lost", async () => {
  const binary = new Uint8Array([0xff, 0, 13, 10]);
  using project = new Echo({ "out/a": binary, "out/same": "same\n" });
  const generator = { files: { a: "a", same: "same" } };
  await project.run(generator);
  match(project.warnings.join("\n"), /^Overwrote \S*out\/a, whose content SOFA did not write$/);
  project.write({ "out/a": "second" });
  await project.run(generator);
  deepEqual([...fs.readFileSync(project.path(".sofa/backup/out/a"))], [...binary]);
  equal(project.read(".sofa/backup/out/a.2"), "second");
  equal(project.read(".sofa/backup/.gitignore"), "*\n");
  equal(project.list(".sofa/backup").length, 3);
  equal(project.read("out/a"), "a\n");
});

Deno.test("a folder beside the config's is kept up to date too", async () => {
  using project = new Echo({ "src/a": "mine" });
  const run = (files) =>
    project.run({ path: "../echo", folder: "../src", files }, "c/sofa.yaml", {
      schemas: "../a.avsc",
    });
  await run({ a: "a", b: "b" });
  await run({ a: "a" });
  deepEqual(project.list("src"), ["src/a"]);
  equal(project.read("c/.sofa/backup/__/src/a"), "mine");
});

Deno.test("a once file is written if absent, and never changed or removed", async () => {
  using project = new Echo();
  await project.run({ files: { a: "1", b: "1" }, once: ["a"] });
  await project.run({ files: { a: "2", b: "2" }, once: ["a", "b"] });
  await project.run({ files: {} });
  deepEqual(project.snapshot("out"), { "out/a": "1\n", "out/b": "1\n" });
  deepEqual(project.warnings, []);
});

Deno.test("line ends that git changed are no change, but a template's are", async () => {
  using project = new Echo();
  await project.run({ files: { a: "1\n2", stale: "x", windows: "1\r\n" } });
  for (const [name, text] of Object.entries(project.snapshot())) {
    project.write({ [name]: text.replace(/\r?\n/g, name === "out/windows" ? "\n" : "\r\n") });
  }
  const before = stamps(project);
  await project.run();
  deepEqual(stamps(project), before);
  await project.run({ files: { a: "3\r\n" } });
  await project.run({ files: { a: "3\n" } });
  deepEqual(project.snapshot("out"), { "out/a": "3\n" });
  ok(!project.has(".sofa/backup"));
});

Deno.test("a manifest's word alone removes nothing", async () => {
  using outside = new Project({ "file": "x" });
  using project = new Echo({ ".git/HEAD": "x", "src/mine": "other" });
  fs.symlinkSync(outside.dir, project.path("link"));
  const line = (path, text = "x") => `file\t${path}\techo\t${hashOf(text)}\t${hashOf(text)}\n`;
  const paths = [outside.path("file"), `../${outside.dir.split("/").at(-1)}/file`, "link/file"];
  project.write({
    [MANIFEST]: [...paths, ".git/HEAD", "src/mine", "src"].map((path) => line(path)).join("") +
      line("a.avsc", project.read("a.avsc")),
  });
  await project.run({ files: {} });
  ok(outside.has("file") && [".git/HEAD", "src/mine", "a.avsc"].every((name) => project.has(name)));
});

Deno.test("a file that gets another name for the same place is not lost", async () => {
  using project = new Echo();
  await project.run({ files: { "Id": "same" } });
  await project.run({ files: { "ID": "same" } });
  deepEqual(project.snapshot("out"), { "out/ID": "same\n" });
  // With this link, both spellings lead to one file, as on macOS and Windows.
  fs.symlinkSync("out", project.path("OUT"));
  await project.run({ folder: "OUT", files: { "ID": "same" } });
  await project.run({ folder: "out", files: { "ID": "new" } });
  deepEqual(project.snapshot("out"), { "out/ID": "new\n" });
  ok(!project.has(".sofa/backup"));
});

Deno.test("a file may become a folder and back, but not in place of the user's", async () => {
  using project = new Echo({ "out/mine/file": "x" });
  for (const path of ["a", "a/b/c", "a"]) {
    await project.run({ files: { [path]: "1" } });
    deepEqual(project.list("out"), [`out/${path}`, "out/mine/file"]);
  }
  for (const path of ["mine", "mine/file/below"]) {
    await rejects(project.run({ files: { [path]: "1" } }), /is in the way/);
    deepEqual(project.list("out"), ["out/a", "out/mine/file"]);
  }
});

Deno.test("no output may replace an input, or SOFA's own files", async () => {
  using project = new Echo();
  fs.symlinkSync(".", project.path("link"));
  for (
    const path of ["a.avsc", "link/a.avsc", "sofa.yaml", "echo/schema.ts", "sofa.lock", MANIFEST]
  ) {
    project.configure({ folder: ".", files: { fine: "1", [path]: "1" } });
    const before = stamps(project);
    await rejects(project.run(), /cannot write .*: that is (an input|SOFA's own)/);
    deepEqual(stamps(project), before);
  }
});

Deno.test("modes and links are kept", async () => {
  using project = new Echo();
  await project.run({ files: { script: "1", link: "1" } });
  fs.chmodSync(project.path("out/script"), 0o750);
  fs.renameSync(project.path("out/link"), project.path("real"));
  fs.symlinkSync("../real", project.path("out/link"));
  fs.symlinkSync("../later", project.path("out/dangling"));
  await project.run({ files: { script: "2", link: "2", dangling: "2" } });
  equal(fs.statSync(project.path("out/script")).mode & 0o777, 0o750);
  deepEqual(["real", "later"].map((name) => project.read(name)), ["2\n", "2\n"]);
});

Deno.test("configs in one folder leave each other's files", async () => {
  using project = new Echo();
  await project.run({ files: { a: "a", moved: "m" } }, "sofa.yaml");
  await project.run({ files: { b: "b" } }, "sofa.yml");
  await project.run({ files: { c: "c", moved: "m" } }, "other.yaml");
  await project.run({ files: { a: "a" } }, "sofa.yaml");
  deepEqual(project.list("out"), ["out/a", "out/b", "out/c", "out/moved"]);
  await project.run({ files: {} }, "sofa.yml");
  deepEqual(project.list("out"), ["out/a", "out/c", "out/moved"]);
});

Deno.test("a script's call removes only from its own generators' folders", async () => {
  using project = new Echo();
  await project.run({ files: { config: "1" } });
  const call = (id, folder, name) =>
    generate({
      schemas: "a.avsc",
      generators: [{
        path: "echo",
        id,
        templates: { folder },
        options: { files: { [name]: "1" } },
      }],
    }, { basePath: project.dir });
  await call("echo", "out", "old");
  await call("second", "out", "b");
  await call("echo", "elsewhere", "c");
  await call("echo", "out", "a");
  deepEqual(project.list("out"), ["out/a", "out/b", "out/config"]);
  ok(project.has("elsewhere/c"));
});
