import { readFileSync } from "node:fs";
import { deepEqual, equal, match } from "../support/assert.ts";
import { container, linesOf } from "../support/data_files.ts";
import { Project, run, SOFA } from "../support/project.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const V1 = record("shop.Order", { id: "int", note: "string" });
const V2 = {
  ...record("shop.Order"),
  fields: [{ name: "id", type: "long" }, { name: "paid", type: "boolean", default: false }],
};
const LINE = '{"id":1,"note":"https://ann:secret@example.com"}';

const project = () =>
  new Project({
    "v1.avsc": V1,
    "v2.avsc": V2,
    "all.avdl": "namespace shop; record Order { int id; string note; } record Other { int id; }",
    "ints.avsc": array("int"),
    "a.jsonl": `${LINE}\n`,
    "v1.avro": container(V1, "null", [1, Uint8Array.of(4, 0)]),
    "v2.avro": container(V2, "null", [1, Uint8Array.of(6, 1)]),
    "bad.avro": container(V2, "null", [1, Uint8Array.of(6, 7)]),
  });

Deno.test("cat converts several files into one, which may be one of them", async () => {
  using at = project();
  const args = ["a.jsonl", "v1.avro", "--schema", "all.avdl", "--record", "shop.Order"];
  equal(at.sofa(["cat", ...args, "--out", "v1.avro", "--codec", "snappy"]).output, "");
  deepEqual(await linesOf(at.path("v1.avro")), [LINE, '{"id":2,"note":""}']);
  const input = readFileSync(at.path("v1.avro"));
  const { output } = run([...SOFA.deno, "cat", "-", "v2.avro"], { cwd: at.dir, input });
  equal(output, `${LINE}\n{"id":2,"note":""}\n{"id":3,"paid":true}\n`);
});

Deno.test("cat resolves to --schema, and warns of the fields that this drops", () => {
  using at = project();
  const { stdout, stderr } = at.sofa(["cat", "v1.avro", "v2.avro", "--schema", "v2.avsc"]);
  equal(stdout, '{"id":2,"paid":false}\n{"id":3,"paid":true}\n');
  match(stderr, /^warning: shop\.Order\.note: /);
  equal(
    run([...SOFA.deno, "cat", "--schema", "ints.avsc"], { cwd: at.dir, input: "[1, 2]" }).output,
    "[1,2]\n",
  );
});

Deno.test("cat warns of each value that --schema changes", () => {
  const status = enumOf("Status", "NEW", "LOST");
  const known = { ...enumOf("Status", "NEW"), default: "NEW" };
  const millis = { type: "long", logicalType: "timestamp-millis" };
  const cases = [
    [record("Order", { status }), record("Order", { status: known }), /Order.status: .*lacks LOST/],
    [status, known, /Status: .*lacks LOST, and reads NEW/],
    [
      record("Order", { at: millis }),
      record("Order", { at: "long" }),
      /Order.at: timestamp-millis/,
    ],
    [record("Order", { n: "long" }), record("Order", { n: "float" }), /Order.n: .*rounded/],
  ];
  for (const [written, wanted, warning] of cases) {
    using at = new Project({
      "old.avro": container(written, "null", [1, Uint8Array.of(2)]),
      "new.avsc": wanted,
    });
    const { stderr, status } = at.sofa(["cat", "old.avro", "--schema", "new.avsc"]);
    match(stderr, warning);
    equal(status, 0);
  }
});

Deno.test("cat refuses what it would have to guess, and leaves no file", () => {
  using at = project();
  const before = at.list();
  const cases = [
    [["a.jsonl"], 1, /name its schema with --schema/],
    [["a.jsonl", "--schema", "all.avdl"], 1, /--record: shop.Order, shop.Other/],
    [["v1.avro", "v2.avro"], 1, /v2.avro has another schema than v1.avro/],
    [["v2.avro", "bad.avro"], 1, /record 1 of bad.avro: paid: /],
    [["v1.avro", "--codec", "xz"], 2, /Cannot write the codec "xz"/],
  ];
  for (const [args, status, message] of cases) {
    const result = at.sofa(["cat", ...args, "--out", "new.avro"]);
    match(result.stderr, message);
    equal(result.status, status);
  }
  deepEqual(at.list(), before);
});
