import { fail } from "../../diagnostics/sofa_error.ts";
import { toSnakeCase } from "../../model/words.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { nonNull } from "../../model/type_helpers.ts";
import type { Field, RecordEntity, Type } from "../../model/types.ts";
import { type Ignores, isIgnored } from "./ignored.ts";

/**
 * The fields that identify a record: those marked `"primary": true`, on the field or on its type,
 * or else its required scalar `id` or `<record>Id`. The list is empty if it has neither, or if that
 * field or the record has `"primary": false`.
 *
 * ```ts
 * import { loadModel, primary, type RecordEntity } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const order = (await loadModel("examples/shop/schemas")).get("shop.Order") as RecordEntity;
 * deepStrictEqual(primary(order).map(({ name }) => name), ["orderId"]);
 * ```
 */
export function primary(entity: RecordEntity): Field[] {
  return primaryOf(entity, isIgnored);
}

/** {@link primary}, with a say in what is ignored. */
export function primaryOf(entity: RecordEntity, ignores: Ignores): Field[] {
  const marked = entity.fields.filter((field) => markOf(field) === true);
  if (marked.length > 0) return marked;
  return turnsOffGuess(entity) && !ignores(entity) ? [] : guessOf(entity);
}

/** Whether a record has a primary field only by that field's name. */
export function isGuessed(entity: RecordEntity): boolean {
  const [first] = primary(entity);
  return first !== undefined && markOf(first) !== true;
}

/** Whether `"primary": false` speaks against a key that would be guessed. */
export function turnsOffGuess(entity: RecordEntity): boolean {
  const isOff = entity.schema.props.primary === false;
  if (!isOff && !entity.fields.some((field) => markOf(field) === false)) return false;
  return !entity.fields.some((field) => markOf(field) === true) &&
    guessOf(entity).some((field) => isOff || markOf(field) === false);
}

function guessOf(entity: RecordEntity): Field[] {
  for (const name of ["id", `${toSnakeCase(entity.schema.name)}_id`]) {
    const found = entity.fields
      .filter((field) => /id$/i.test(field.name) && toSnakeCase(field.name) === name)
      .filter((field) => !field.nullable && isKeyType(nonNull(field.type)))
      .sort((a, b) => a.name < b.name ? 1 : -1);
    if (found.length > 0) return [found[0]];
  }
  return [];
}

/** Refuses a field that cannot be part of the key of `record`. */
export function checkKeyField(record: RecordEntity, path: readonly Field[], isScalar: boolean) {
  const nullable = path.some((field) => field.nullable);
  if (!nullable && isScalar && isKeyType(nonNull(path.at(-1)!.type))) return;
  const name = [record.schema.fullname, ...path.map(({ name }) => name)].join(".");
  fail(`${name} cannot be in a key, since ${nullable ? "it can be null" : "of its type"}`, {
    at: definitionOf(record).at,
    hint: 'Mark required fields as "primary": strings, whole numbers, decimals, booleans, bytes, ' +
      "enums, dates and times, or a record of these.",
  });
}

function markOf(field: Field): unknown {
  const type = nonNull(field.type);
  const props = "schema" in type ? type.schema.props : type.kind === "union" ? {} : type.props;
  return field.props.primary ?? props.primary;
}

/** A key is compared and hashed, so each of its values must have one spelling. */
function isKeyType(type: Type): boolean {
  const { logicalType } = type as { logicalType?: string };
  return ["boolean", "int", "long", "bytes", "string", "enum", "fixed"].includes(type.kind) &&
    logicalType !== "duration" && logicalType !== "big-decimal";
}
