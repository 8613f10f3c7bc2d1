import type { EnumEntity, RecordEntity } from "../../../model/types.ts";
import { toSnakeCase } from "../../../model/words.ts";
import { pythonIdentifier } from "./text.ts";

/** What every class has, and the private members of the generated ones. */
const OF_RECORDS = ["mro", "_definition", "_read", "_write"];
const OF_ENUMS = ["mro", "name", "value", "_definition", "_index"];

const known = new WeakMap<RecordEntity | EnumEntity, readonly string[]>();

/**
 * What the `python` generator calls a record's fields or an enum's symbols, in their order. Fields
 * are in snake case. Of two that would be alike, the one that needed no change keeps its name.
 *
 * ```ts
 * import { loadModel, pythonMembers, type RecordEntity } from "@sofa/cli";
 * import { ok } from "node:assert";
 *
 * const model = await loadModel("examples/shop/schemas");
 * ok(pythonMembers(model.get("shop.Order") as RecordEntity).includes("items"));
 * ```
 */
export function pythonMembers(entity: RecordEntity | EnumEntity): readonly string[] {
  let names = known.get(entity);
  if (!names) {
    names = entity.kind === "record"
      ? distinct(entity.fields.map(({ name }) => name), attribute, OF_RECORDS)
      : distinct(entity.symbols, member, OF_ENUMS);
    known.set(entity, names);
  }
  return names;
}

/** A different name for each text. Those that are valid as they are choose first. */
export function distinct(
  texts: readonly string[],
  valid: (text: string) => string,
  reserved: Iterable<string>,
): string[] {
  const taken = new Set(reserved);
  const kept = texts.map((text) => valid(text) === text && taken.size < taken.add(text).size);
  return texts.map((text, index) => {
    if (kept[index]) return text;
    let name = valid(text);
    while (taken.has(name)) name = valid(name === "_" ? "_0" : `${name}_`);
    taken.add(name);
    return name;
  });
}

function attribute(text: string): string {
  const name = pythonIdentifier(text);
  return name === name.toLowerCase() ? name : pythonIdentifier(toSnakeCase(name));
}

/** An Enum keeps `_name_` for itself, and `_Class__name` would be private. */
function member(text: string): string {
  const name = pythonIdentifier(text);
  return /^_(?:$|.*_$|.*__)/.test(name) ? `X${name}` : name;
}
