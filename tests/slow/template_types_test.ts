import { deepEqual } from "../support/assert.ts";
import { Project, ROOT, run } from "../support/project.ts";

Deno.test("the type checker knows what each kind of template is given", () => {
  const lines = [
    `import { code, type Template } from "@sofa/cli";`,
    `export const a: Template<"enum"> = ({ entity, symbols }) => entity.displayNames.join() + symbols;`,
    `export const b: Template<"dependent"> = ({ entity: { owners } }) => owners[0].name;`,
    `export const c: Template<"root", { n: number }> = ({ options }) => options.n.toFixed();`,
    `export const d: Template<"root"> = (c) => c.from("x", c.entity).fields.join();`,
    `export const e: Template<"root"> = ({ entity }) => entity.feilds.join(); // wrong`,
    `export const f: Template<"enum"> = ({ entity }) => entity.fields.join(); // wrong`,
    `export const g: Template<"record"> = ({ entity: { owners } }) => owners[0].name; // wrong`,
    "export const h: Template<'record'> = ({ entity }) => code`${entity.schema.doc}`; // wrong",
    "export const i: Template<'record'> = ({ entity }) => code`${entity.schema}`; // wrong",
  ];
  using project = new Project({
    "t.ts": lines.join("\n"),
    "deno.json": { compilerOptions: { noUncheckedIndexedAccess: true }, links: [ROOT] },
  });
  const { output } = run([Deno.execPath(), "check", "t.ts"], { cwd: project.dir });
  const refused = [...output.matchAll(/\/t\.ts:(\d+):/g)].map(([, line]) => line - 1);
  deepEqual(refused, lines.flatMap((line, index) => line.endsWith("wrong") ? [index] : []));
});
