// Changes to one named type after which messages of its earlier versions no longer read right.

import { type Entity, type GeneratorContext, SofaError } from "@sofa/cli/template";

/** A type as its JSON spells it. */
type Spelled = string | readonly Spelled[] | Declared;

interface Declared {
  readonly type: string;
  readonly items?: Spelled;
  readonly values?: Spelled;
  readonly logicalType?: string;
  readonly scale?: number;
  readonly size?: number;
  readonly symbols?: readonly string[];
  readonly fields?: readonly { readonly name: string; readonly type: Spelled }[];
}

/** What each unnamed type can be read as, besides itself. */
const PROMOTIONS: ReadonlyMap<string, readonly string[]> = new Map(Object.entries({
  null: [],
  boolean: [],
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  double: [],
  string: ["bytes"],
  bytes: ["string"],
  array: [],
  map: [],
}));

/**
 * Warns once of each break between a type's earlier definitions and its new one: old messages will
 * be refused. Throws if they would instead be read as other values.
 */
export function checkBreaks(
  entity: Entity,
  earlier: readonly string[],
  schema: string,
  { warn }: Pick<GeneratorContext, "warn">,
): void {
  const breaks = earlier.flatMap((old) => breaksOf(entity, JSON.parse(old), JSON.parse(schema)));
  for (const reason of new Set(breaks)) {
    warn(
      `Earlier messages with ${entity.schema.fullname} will not be read right: ${reason}`,
      "If a topic holds any, keep to a change that Avro can resolve: add a field with a default.",
    );
  }
}

function breaksOf(entity: Entity, old: Declared, now: Declared): string[] {
  switch (entity.kind) {
    case "enum": {
      const symbols = new Set(entity.symbols);
      const lost = entity.default ? [] : old.symbols?.filter((symbol) => !symbols.has(symbol));
      return lost?.map((symbol) => `the symbol ${symbol} is gone, and there is no default`) ?? [];
    }
    case "fixed":
      if (old.size !== now.size) return ["its size changed"];
      checkMeaning(old, now, entity.schema.fullname);
      return [];
    case "record": {
      const written = new Map(old.fields?.map(({ name, type }) => [name, type]));
      return entity.fields.flatMap((field, index) => {
        const source = [field.name, ...field.aliases].find((name) => written.has(name));
        if (source === undefined) {
          return field.default === undefined ? `the new field ${field.name} has no default` : [];
        }
        const place = `${entity.schema.fullname}.${field.name}`;
        const isRead = reads(now.fields![index].type, written.get(source)!, place);
        return isRead ? [] : `the type of ${field.name} changed`;
      });
    }
  }
}

/** One named type is taken to read another, since it may have been renamed. */
function reads(reader: Spelled, writer: Spelled, place: string): boolean {
  if (Array.isArray(writer)) {
    return writer.map((branch) => reads(reader, branch, place)).every(Boolean);
  }
  if (Array.isArray(reader)) {
    // As in Avro, a branch of the same type comes before one that the value is promoted to.
    const same = reader.filter((branch) => declared(branch).type === declared(writer).type);
    return [...same, ...reader].some((branch) => reads(branch, writer, place));
  }
  const [now, old] = [reader, writer].map(declared);
  const promotions = PROMOTIONS.get(old.type);
  if (!promotions) return !PROMOTIONS.has(now.type);
  if (now.type !== old.type && !promotions.includes(now.type)) return false;
  const inner = old.items ?? old.values;
  if (inner) return reads((now.items ?? now.values)!, inner, place);
  checkMeaning(old, now, place);
  return true;
}

function declared(type: Spelled): Declared {
  return typeof type === "string" ? { type } : type as Declared;
}

/** A fingerprint leaves logical types out, so a reader could not even tell such versions apart. */
function checkMeaning(old: Declared, now: Declared, place: string): void {
  const [before, after] = [old, now].map(({ logicalType, scale = 0 }) =>
    logicalType === "decimal" ? `decimal with scale ${scale}` : logicalType
  );
  if (!before || !after || before === after) return;
  throw new SofaError(
    `${place} changes from ${before} to ${after}, so earlier messages would read as other values`,
    {
      hint:
        "Add a new field instead. If no topic holds the earlier version, restore the lock file " +
        "from before it, or remove this generator's entry there.",
    },
  );
}
