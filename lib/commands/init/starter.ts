// The files that a new project starts with.

/** Its config. */
export const CONFIG = `schemas:
  - schemas/
generators:
  - path: java # a built-in
  - path: generators/summary # a folder of templates
    templates:
      filename: "{{schema.fullname}}.md"
`;

/** A schema. */
export const SCHEMA = `{
  "type": "record",
  "name": "Order",
  "namespace": "shop",
  "doc": "What a customer bought.",
  "fields": [
    { "name": "orderId", "type": "string" },
    { "name": "note", "type": ["null", "string"], "default": null },
    {
      "name": "items",
      "type": {
        "type": "array",
        "items": {
          "type": "record",
          "name": "OrderItem",
          "fields": [
            { "name": "productId", "type": "string" },
            { "name": "quantity", "type": "int", "default": 1 }
          ]
        }
      }
    }
  ]
}
`;

/** A template. */
export const TEMPLATE = `import { code, javaType, type Template } from "@sofa/cli/template";

// A template's file is named after what it renders: this one runs for each record.
const record: Template<"record"> = ({ entity, name }) =>
  code\`
    # \${name}

    Role: \${entity.role}

    \${entity.fields.map((field) => \`- \${field.name}: \\\`\${javaType(field.type)}\\\`\`)}
  \`;
export default record;
`;

/** How `tsc` must be set to read templates, and a SOFA that runs from its source. */
export const COMPILER_OPTIONS = {
  target: "esnext",
  module: "preserve",
  moduleResolution: "bundler",
  allowImportingTsExtensions: true,
  noEmit: true,
  skipLibCheck: true,
} as const;

/** The tsconfig.json of a project for Bun or Node. */
export function tsconfigFor(runtime: "bun" | "node"): string {
  // Node must be told which imports are types.
  const more = runtime === "node" ? { verbatimModuleSyntax: true } : {};
  const compilerOptions = { ...COMPILER_OPTIONS, ...more, strict: true, types: [runtime] };
  // An ejected generator's support code may import a library that only some options need.
  const exclude = ["node_modules", "generators/**/runtime/*"];
  return `${JSON.stringify({ compilerOptions, exclude }, null, 2)}\n`;
}
