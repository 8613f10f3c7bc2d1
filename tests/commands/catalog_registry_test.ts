// The commands and configs that name subjects of a registry.

import { execFile } from "node:child_process";
import { render } from "@sofa/cli";
import { deepEqual, doesNotMatch, equal, match, rejects } from "../support/assert.ts";
import { Project, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";
import { StandInRegistry } from "../support/stand_in_registry.ts";

/** Runs `sofa catalog` without blocking the registry, which is in this process. */
function catalogOf({ url }: StandInRegistry, { dir }: Project) {
  const [command, ...start] = SOFA.deno;
  return (line: string) =>
    new Promise((resolve) => {
      const args = [...start, "catalog", ...line.split(" "), "--catalog", url];
      execFile(
        command,
        args,
        { cwd: dir },
        (e, out, log) => resolve(`${e?.code ?? 0} ${log}${out}`),
      );
    });
}

/** The classes and the warnings of a run on one entry of `schemas`. */
async function generated(entry, rest = {}) {
  using project = new Project();
  const warnings = [];
  const files = await render({ schemas: [entry], generators: [{ path: "java" }], ...rest }, {
    basePath: project.dir,
    onWarning: ({ message }) => warnings.push(message),
  });
  const classes = files.map(({ path, content }) => [path.split("/").at(-1).slice(0, -5), content]);
  return { classes: Object.fromEntries(classes), warnings };
}

Deno.test("--subject means one record, held against that subject's versions", async () => {
  await using registry = new StandInRegistry();
  registry.register("sales-value", record("Sale", { id: "int" }));
  registry.register("sales-value", "message A {}", { schemaType: "PROTOBUF", deleted: true });
  using project = new Project({
    "sale.avsc": record("Sale", { id: "string" }),
    "sold.avsc": record("Sold", { id: "int" }),
    "cart/cart.avsc": record("Cart", { to: "Address" }),
    "cart/address.avsc": record("Address"),
  });
  const sofa = catalogOf(registry, project);
  match(
    await sofa("diff sold.avsc --subject sales-value"),
    /^1 warning: Passed over sales-value version 2: .*Sold: a breaking change from version 1 \(Sale/s,
  );
  match(await sofa("diff sale.avsc --subject sale-value"), /^1 .*has no versions\n.*"sales-value"/);
  match(await sofa("diff cart --subject baskets"), /^0 Cart: new; the subject "baskets" has no/);
  match(await sofa("add . --subject baskets"), /^1 .*several: Cart, Sale, Sold\n.*--record/);
  equal(await sofa("add cart --subject baskets"), "0 Cart: added as version 1\n");
  equal(registry.versions.length, 3);
});

Deno.test("a config selects subjects", async () => {
  await using registry = new StandInRegistry();
  registry.register("x-value", record("X", { m: record("Money", { n: "int" }) }));
  registry.register("y-value", record("Y", { m: record("Money", { n: "long" }) }));
  registry.register("z-value", ["null", record("Z")]);
  const select = (subjects) => generated({ registry: registry.url, subjects });
  const { classes, warnings } = await select(["*-value", "!y-*"]);
  deepEqual([["X", "Y", "Z"].filter((name) => name in classes), warnings], [["X", "Z"], []]);
  await rejects(select(["x-vaule"]), /selected by "x-vaule"\n.*Did you mean "x-value"/);
  await rejects(select("x-value"), /"schemas\[0\].subjects" must be a list/);
  await rejects(generated({ registry: registry.url, subject: [] }), /Did you mean "subjects"/);
  await rejects(generated({ registry: "ada:s3cret@host" }), /"\*\*\*@host" is not the URL/);
});

Deno.test("code is never generated from an older version in silence", async () => {
  await using registry = new StandInRegistry();
  const fields = [{ name: "mail", type: "string", default: null }];
  registry.register("users", record("User"));
  registry.register("users-key", '"string"');
  registry.register("odd", { type: "record", name: "Odd", fields });
  const { warnings } = await generated(registry.url);
  match(warnings.join("\n"), /^Passed over odd version 1: .*lenient.*\nPassed over users-key/);

  registry.register("users", { type: "record", name: "User", fields });
  await rejects(generated(registry.url), /users version 2.*lenient: true/s);
  match((await generated(registry.url, { lenient: true })).classes.User, /getMail/);

  registry.register("users", "message A {}", { schemaType: "PROTOBUF" });
  await rejects(generated(registry.url), /Cannot generate from users version 3: .*PROTOBUF/);

  registry.register("users", record("Person"));
  const renamed = await generated(registry.url, { lenient: true });
  match(renamed.warnings.join(), /User is generated from users version 2, although/);
  const selected = await generated({ registry: registry.url, subjects: ["users"] });
  doesNotMatch(Object.keys(selected.classes).join(), /User/);
});

Deno.test("unrelated subjects with one record name are not chosen between", async () => {
  await using registry = new StandInRegistry();
  registry.register("clicks", record("Row", { page: "string" }));
  registry.register("stock", record("Row", { count: "int" }));
  await rejects(generated(registry.url), /different Row: clicks version 1, stock version 1/);
  registry.register("clicks", record("Row", { count: "int" }));
  registry.register("clicks", record("Row", { count: "long" }));
  const { warnings } = await generated(registry.url);
  deepEqual(warnings, ["Passed over stock version 1: Row is generated from clicks version 3"]);
});

Deno.test("subjects with one record name only draw a warning where the choice loses nothing", async () => {
  await using registry = new StandInRegistry();
  const note = { name: "note", type: "string", default: "" };
  const order = record("Order", { id: "int" });
  registry.register("orders-eu", order);
  registry.register("orders-us", { ...order, fields: [...order.fields, note] });
  const wider = await generated(registry.url);
  match(wider.classes.Order, /getNote/);
  deepEqual(wider.warnings, [
    "Passed over orders-eu version 1: Order is generated from orders-us version 1",
  ]);

  // This one reads the others too, but would drop their note.
  registry.register("orders-uk", record("Order", { id: "long" }));
  registry.register("mine", record("Mine", { id: "int" }));
  await rejects(generated(registry.url), /Several subjects have a different Order/);
  for (const filters of [{ white: ["M*"] }, { black: ["Order"] }]) {
    const generators = [{ path: "java", filters }];
    deepEqual(Object.keys((await generated(registry.url, { generators })).classes), ["Mine"]);
    generators.push({ path: "docs" });
    await rejects(generated(registry.url, { generators }), /different Order/);
  }
});
