/** What is needed of a `Type` of avsc, which SOFA does not depend on. */
interface AvscType {
  schema(options: { exportAttrs: boolean }): unknown;
  /** Generated types have it. */
  readonly schemaText?: string;
}

/** Whether this is such a type. Parsed JSON holds no functions. */
export function isAvscType(value: unknown): value is AvscType {
  const { schema, createResolver } = Object(value);
  return typeof schema === "function" && typeof createResolver === "function";
}

/** Its schema, with defaults, aliases, docs and the logical types that it converts. */
export function avscText(type: AvscType): string {
  return type.schemaText ?? JSON.stringify(qualified(type.schema({ exportAttrs: true })));
}

/** avsc gives full names, so one without a dot must not take the enclosing namespace. */
function qualified(schema: unknown): unknown {
  if (Array.isArray(schema)) return schema.map(qualified);
  if (typeof schema !== "object" || schema === null) return schema;
  const { name, items, values, fields } = schema as Record<string, unknown>;
  return {
    ...schema,
    namespace: typeof name === "string" && !name.includes(".") ? "" : undefined,
    items: qualified(items),
    values: qualified(values),
    fields: (fields as { type: unknown }[] | undefined)
      ?.map((field) => ({ ...field, type: qualified(field.type) })),
  };
}
