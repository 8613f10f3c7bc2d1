import { generate } from "@sofa/cli";
import { doesNotMatch, match } from "node:assert";
import { compileSchemas, flatc } from "../support/flatbuffers.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, Project } from "../support/project.ts";

const WORDS = "async await true false dyn eval errno in is from lambda self type var with".split(
  " ",
);

testWith(
  [flatc, program("python3")],
  "docs and names pass through flatc's other languages",
  async () => {
    const doc = "Hello {{name}}, {{{x}}} and {{";
    const type = { type: "enum", name: "Mode", doc, symbols: WORDS };
    using project = new Project({
      "a.avsc": {
        type: "record",
        name: "t.async.A",
        doc,
        fields: [
          ...WORDS.map((name) => ({ name, type: "int", doc })),
          { name: "mode", type },
          { name: "none", type: { type: "record", name: "None", fields: [] } },
        ],
      },
    });
    await generate({ schemas: "a.avsc", generators: [{ path: "flatbuffers" }] }, {
      basePath: project.dir,
    });
    const languages = "cpp csharp dart go java kotlin python rust swift ts".split(" ");
    compileSchemas(project, [...languages.map((name) => `--${name}`), "-o", "out"]);
    mustRun(["python3", "-m", "compileall", "-q", "out"], { cwd: project.dir });
    const rust = project.read("out/A_generated.rs");
    match(rust, /Hello \{ \{name\}\}/);
    doesNotMatch(rust, /\b(?:fn|mod|const) (?:async|await|dyn)\b/);
  },
);
