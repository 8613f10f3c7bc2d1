// Compares named types from the texts that a lock file keeps of them.

import { logicalTypeOf } from "../schema/logical_type.ts";
import { NO_PROPS, PRIMITIVES, qualify, splitName } from "../schema/names.ts";
import type { Json, NamedSchema, Schema } from "../schema/types.ts";
import { type SchemaChange, typeChanges } from "./compare_versions.ts";

/** A type as `schemaJson` spells it. */
type Spelled = string | readonly Spelled[] | Declared;

interface Declared {
  readonly type: string;
  readonly name: string;
  readonly namespace?: string;
  readonly aliases?: readonly string[];
  readonly items?: Spelled;
  readonly values?: Spelled;
  readonly size?: number;
  readonly default?: Json;
  readonly fields?: readonly Declared[];
}

/**
 * The changes from one definition of a named type to another, and what each does to Avro values.
 * A definition is the text that `schemaJson` gives when it omits all other named types.
 * `aliasesOf` gives the aliases that those have today.
 *
 * ```ts
 * import { compareDefinitions } from "@sofa/cli/template";
 * import { strictEqual } from "node:assert";
 *
 * const order = (type: string) =>
 *   JSON.stringify({ type: "record", name: "Order", fields: [{ name: "count", type }] });
 * const [change] = compareDefinitions(order("long"), order("int"), () => []);
 * strictEqual(change.backward[0].effect, "unreadable");
 * ```
 */
export function compareDefinitions(
  old: string,
  now: string,
  aliasesOf: (fullname: string) => readonly string[],
): SchemaChange[] {
  return typeChanges(outline(JSON.parse(old), () => []), outline(JSON.parse(now), aliasesOf));
}

/** As much of a schema as comparing looks at. Of the types that it names, it has only the names. */
function outline(json: Declared, aliasesOf: (name: string) => readonly string[]): NamedSchema {
  const fullname = qualify(json.name, json.namespace ?? "");
  const { namespace } = splitName(fullname);
  const logicalOf = (type: Declared) =>
    logicalTypeOf(type.type, type.size, { ...type } as never, () => {});

  function typeOf(spelled: Spelled): Schema {
    if (Array.isArray(spelled)) return { kind: "union", types: spelled.map(typeOf) };
    if (typeof spelled === "string") {
      const named = { kind: "record", fullname: spelled, aliases: aliasesOf(spelled) };
      return PRIMITIVES.get(spelled) ?? named as NamedSchema;
    }
    const type = spelled as Declared;
    const inner = type.items ?? type.values;
    const parts = inner === undefined ? logicalOf(type) : { elementType: typeOf(inner) };
    return { kind: type.type, props: NO_PROPS, ...parts } as Schema;
  }

  const fields = json.fields?.map(({ name, type, aliases = [], default: value }) => (
    { name, aliases, type: typeOf(type), default: value, defaultJson: value }
  ));
  const aliases = json.aliases?.map((alias) => qualify(alias, namespace)) ?? [];
  const kind = fields ? "record" : json.type;
  return { ...json, ...logicalOf(json), kind, fullname, aliases, fields } as unknown as NamedSchema;
}
