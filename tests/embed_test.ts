import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { staleModules } from "../scripts/embed.ts";
import { deepEqual, equal } from "./support/assert.ts";

Deno.test("each runtime.generated.ts has today's files", () => {
  const stale = [...staleModules().keys()];
  equal(stale.length, 0, `Run "deno task embed" for ${stale.join(", ")}`);
});

Deno.test("a module is stale once a file is edited or added, or its folder is gone", () => {
  const root = mkdtempSync(join(tmpdir(), "sofa-"));
  const folder = join(root, "lib/a/runtime");
  const write = (name) => writeFileSync(join(folder, name), `// ${edits++} \\u0041 "\${}"\n`);
  let edits = 0;
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of ["A.java", "A.java", "b.py"]) {
      write(name);
      const [[module, text]] = staleModules(root);
      writeFileSync(module, text);
      equal(staleModules(root).size, 0);
    }
    rmSync(folder, { recursive: true });
    deepEqual([...staleModules(root)], [[`${folder}.generated.ts`, undefined]]);
  } finally {
    rmSync(root, { recursive: true });
  }
});
