// Writes sofa.schema.json, with which editors complete and check configs: `deno task schema`.

import { writeFileSync } from "node:fs";
import { z } from "zod";
import { configShape } from "../lib/config/shape.ts";
import { BUILT_INS } from "../lib/runner/load/builtins.ts";

type JsonSchema = z.core.JSONSchema.JSONSchema;

function jsonSchemaOf(shape: z.ZodType): JsonSchema {
  return z.toJSONSchema(shape, {
    target: "draft-7",
    io: "input",
    unrepresentable: "any",
    override({ jsonSchema }) {
      // Only a TypeScript config can hold a function, which here is the schema that takes all.
      const choices = jsonSchema.anyOf?.filter((choice) => Object.keys(choice).length > 0);
      if (choices) jsonSchema.anyOf = choices;
      // Editors do not all know Unicode classes.
      if (jsonSchema.pattern?.includes("\\p{")) delete jsonSchema.pattern;
    },
  });
}

/** The JSON Schema of a config in YAML or JSON, with the options of each built-in. */
export async function configSchema(): Promise<JsonSchema> {
  const schema = jsonSchemaOf(configShape);
  const generator = (schema.properties!.generators as JsonSchema).items as JsonSchema;
  delete generator.properties!.use;
  generator.required = ["path"];
  (generator.properties!.path as JsonSchema).examples = [...BUILT_INS.keys()];
  generator.allOf = [];
  for (const [name, load] of BUILT_INS) {
    const shape = (await load()).default.options as z.ZodType | undefined;
    const { $schema: _, ...options } = jsonSchemaOf(shape ?? z.object({}));
    generator.allOf.push({
      if: { properties: { path: { const: name } }, required: ["path"] },
      then: { properties: { options } },
    });
  }
  return { $schema: schema.$schema, title: "SOFA config", ...schema };
}

if (import.meta.main) {
  const text = `${JSON.stringify(await configSchema(), null, 2)}\n`;
  writeFileSync(new URL("../sofa.schema.json", import.meta.url), text);
}
