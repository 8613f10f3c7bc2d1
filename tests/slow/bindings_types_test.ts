// Programs that use bindings, through the type checker.

import { cpSync, mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { equal } from "../support/assert.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, Project, ROOT, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const printed = (store) =>
  `The values are in ${store}
Member is at version 2, with 2 warnings for old readers
1: Ada, BASIC, 12 visits
2: Alan, GOLD, 3 visits
2/payment: paid 12.50 on 2026-01-31
`;

testWith([program("bun")], "examples/bindings is well typed, and runs on Deno and Bun", () => {
  // Inside the checkout, since that is where Bun finds the package by its name.
  mkdirSync(join(ROOT, ".cache"), { recursive: true });
  const cwd = mkdtempSync(join(ROOT, ".cache", "example-"));
  try {
    cpSync(join(ROOT, "examples/bindings"), cwd, { recursive: true });
    mustRun([...SOFA.deno, "sofa.yaml"], { cwd });
    const deno = [Deno.execPath(), "run", "-A", "--check", "--unstable-kv"];
    const config = join(ROOT, "deno.json");
    equal(mustRun([...deno, "-c", config, "main.ts"], { cwd }), printed("Deno KV"));
    equal(mustRun(["bun", "main.ts"], { cwd }), printed("a Map"));
  } finally {
    rmSync(cwd, { recursive: true });
  }
});

Deno.test("bindings of generated classes are typed with no cast", () => {
  using project = new Project({
    "club.avsc": [record("Member", { visits: "long" }), record("Visit", { day: "int" })],
    "sofa.yaml": { schemas: ["club.avsc"], generators: [{ path: "typescript" }] },
    "main.ts": `
      import { openCatalog } from "@sofa/cli/bindings";
      import { classes, Member, Visit } from "./generated/typescript/mod.ts";

      const catalog = await openCatalog("catalog");
      const binding = catalog.getSpecificBinding(Member);
      export const visits: bigint = binding.toObject(binding.toValue(new Member())).visits;
      // @ts-expect-error A visit is no member.
      binding.toValue(new Visit());
      for (const multi of [catalog.getSpecificMultiBinding(classes)]) {
        const found = multi.toObject(multi.toValue(new Visit()));
        if (found instanceof Visit) found.day.toFixed();
      }
      catalog.getSpecificMultiBinding([Member, Visit]).toValue(new Visit());
      catalog.getSpecificMultiBinding().toValue(new Visit());`,
  });
  mustRun([...SOFA.deno, "sofa.yaml"], { cwd: project.dir });
  mustRun([Deno.execPath(), "check", "-c", `${ROOT}/deno.json`, project.path("main.ts")]);
});
