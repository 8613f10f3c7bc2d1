import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deepEqual, equal, ok } from "../support/assert.ts";
import { CORPUS_IMPORT_PATHS, corpusModel, corpusModels } from "../support/corpus.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { loadFrom } from "./load.ts";

/** Each type of a file as JSON, with its docs and properties. */
async function typesOf(path) {
  const { types, problems } = await loadFrom(join(CORPUS, "avro/idl"), [path], CORPUS_IMPORT_PATHS);
  deepEqual(problems, []);
  return Object.values(types);
}

testWith([corpus], "each IDL file of Avro's tests gives the types of its output", async () => {
  const inputs = readdirSync(join(CORPUS, "avro/idl/input")).filter((name) => /avdl$/.test(name));
  equal(inputs.length, 18);
  for (const input of inputs) {
    const output = input.replace(/_schema\.avdl$/, ".avsc").replace(".avdl", ".avpr");
    let actual = await typesOf(`input/${input}`);
    const expected = await typesOf(`output/${output}`);
    // This output is the main schema alone, without the imported types that it does not use.
    if (output === "schema_syntax.avsc") actual = actual.filter(({ name }) => /^Status/.test(name));
    deepEqual(actual, expected, input);
  }
});

testWith([corpus], "every schema file of the corpus has a model", async () => {
  const all = await corpusModels();
  ok(all.length > 60);
  for (const { name, path, model } of all) {
    const definesTypes = /"record"|^\s*(record|enum) /m.test(readFileSync(path, "latin1"));
    if (definesTypes) ok(model.entities.length > 0, name);
  }
});

testWith([corpus], "a container's header is read whatever its codec is", async () => {
  for (const codec of ["", "-deflate", "-snappy", "-zstd"]) {
    const model = await corpusModel(`avro/data/weather${codec}.avro`);
    deepEqual(model.get("test.Weather").fields.map(({ name }) => name), [
      "station",
      "time",
      "temp",
    ]);
  }
});
