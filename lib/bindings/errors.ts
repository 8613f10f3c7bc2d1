import type { Incompatibility } from "../evolution/compatibility.ts";

/**
 * A schema is not in the catalog, or is disabled.
 *
 * ```ts
 * import { openCatalog, parseSchema, UndefinedSchemaError } from "@sofa/cli/bindings";
 * import { throws } from "node:assert/strict";
 *
 * const empty = await openCatalog("./no-catalog-yet");
 * const schema = parseSchema({ type: "record", name: "Ping", fields: [] });
 * throws(() => empty.getGenericBinding(schema), UndefinedSchemaError);
 * ```
 */
export class UndefinedSchemaError extends Error {
  /** Always `"UndefinedSchemaError"`. */
  override readonly name = "UndefinedSchemaError";

  /** Takes the message, and the schema's full name. */
  constructor(message: string, readonly schemaName: string) {
    super(message);
  }
}

/** A value or an object has a schema that the binding does not cover. */
export class SchemaNotAllowedError extends Error {
  /** Always `"SchemaNotAllowedError"`. */
  override readonly name = "SchemaNotAllowedError";

  /** Takes the message, and the schema's full name unless the catalog does not know it. */
  constructor(message: string, readonly schemaName?: string) {
    super(message);
  }
}

/** Bytes are no valid value, or an object breaks its schema. */
export class InvalidValueError extends Error {
  /** Always `"InvalidValueError"`. */
  override readonly name = "InvalidValueError";

  /** Takes the reason, the place in the value such as `items[2].price`, and the schema's name. */
  constructor(readonly reason: string, readonly path: string = "", schemaName = "value") {
    const place = path.length > 300 ? `${path.slice(0, 150)}…${path.slice(-150)}` : path;
    super(`Invalid ${schemaName}${place && ` at ${place}`}: ${reason}`);
  }
}

/** A catalog refuses a new version, or a reader's schema has no place for a valid value. */
export class IncompatibleSchemaError extends Error {
  /** Always `"IncompatibleSchemaError"`. */
  override readonly name = "IncompatibleSchemaError";

  /** Takes what could not be done, each field with its reason, and what to do. */
  constructor(message: string, readonly problems: readonly Incompatibility[], hint?: string) {
    const lines = problems.map(({ field, reason }) => `${field}: ${reason}`);
    super([message, ...lines, ...(hint ? [hint] : [])].join("\n  "));
  }
}
