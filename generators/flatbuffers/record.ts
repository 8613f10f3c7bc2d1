import { code, type Entity, nonNull, type RecordEntity, type Template } from "@sofa/cli/template";
import { comment } from "./fbs/comment.ts";
import { groupOf, includes, namespaceLine, qualified, reference } from "./fbs/files.ts";
import { recordConverter } from "./converters/record.ts";
import type { FlatBuffersState } from "./slots/lock.ts";
import { constantsOf } from "./names.ts";
import type { FlatBuffersOptions } from "./options.ts";
import { retired } from "./fbs/retired.ts";
import { type Context, entityInShape } from "./shape.ts";
import { fieldsOf, type Stored } from "./slots/table.ts";
import { declared, type Helper, helpersOf, isNullable, isScalar, isVoid } from "./slots/wire.ts";

/** The record's schema file, and its converter if the options ask for one. */
const record: Template<"record", FlatBuffersOptions, FlatBuffersState> = (given) => {
  const context = entityInShape(given);
  if (!context) return [];
  const schema = { path: context.entity.filename, content: schemaFile(context) };
  return context.options.converters ? [schema, ...recordConverter(context)] : [schema];
};
export default record;

function schemaFile(context: Context<RecordEntity>): string {
  const { entity, entities } = context;
  const group = groupOf(entity, entities);
  const home = (type: Entity) => type.kind === "record" ? groupOf(type, entities)[0] : type;
  const own = home(entity) === entity ? group : [];
  const needed = [entity, ...own.flatMap(({ dependencies }) => dependencies)]
    .filter(({ kind }) => kind !== "fixed").map(home).filter((type) => type !== entity);

  // flatc gives a simple name that it has not met yet to the next table so called, wherever it is.
  const spellsOut = own.some(({ namespace }) => namespace !== entity.namespace);
  const tables = own.map((member) => tableOf(member, spellsOut, context));
  const standIns = tables.flatMap(({ standIns }) => standIns);
  const sections = own.flatMap(({ namespace }, index) => [
    namespace !== own[index - 1]?.namespace && namespaceLine(namespace),
    ...tables[index].declarations,
  ]);
  const isInScope = own.at(-1)?.namespace === entity.namespace;

  return [
    includes(entity, needed).join("\n"),
    standIns.length > 0 && "// Stand-ins for the types of fields that are no longer written.",
    ...standIns,
    ...sections,
    `root_type ${isInScope ? entity.name : qualified(entity.namespace, entity.name)};`,
  ].filter(Boolean).join("\n\n");
}

/** A table, after the helpers that its fields need. */
function tableOf(
  record: RecordEntity,
  spellsOut: boolean,
  { state, model }: Context<RecordEntity>,
) {
  const fields = fieldsOf(record, state);
  const namer = ({ slot }: Stored) => (named: Entity | Helper) => {
    if ("path" in named) return `${record.name}_${slot.stem}${named.path}`;
    const name = reference(named, record.namespace, model.entities);
    return spellsOut ? qualified(named.namespace, named.name) : name;
  };

  const helpers = fields.flatMap((stored) =>
    helpersOf(stored.wire).map((helper) => helperOf(helper, namer(stored)))
  );
  const lines = fields.flatMap((stored) => {
    const { field, slot, wire } = stored;
    const type = declared(wire, namer(stored));
    return [
      ...comment(field.doc),
      `${slot.name}: ${type}${defaultOf(stored, state)} (id: ${slot.id});${meaningOf(stored)}`,
    ];
  });

  const inUse = new Set(fields.map(({ slot }) => slot));
  const successors = new Map(
    fields.flatMap(({ slot, earlier }) => earlier.map((old) => [old, slot.name])),
  );
  const unused = state.tables[record.schema.fullname].filter((slot) => !inUse.has(slot))
    .map((slot) => retired(slot, record, successors.get(slot)));

  const table = code`
    ${comment(record.schema.doc)}
    table ${record.name} {
      ${lines}
      ${unused.map(({ line }) => line)}
    }
  `;
  return {
    declarations: [...helpers, table],
    standIns: unused.flatMap(({ standIn }) => standIn ?? []),
  };
}

function helperOf(helper: Helper, nameOf: (named: Entity | Helper) => string): string {
  if (helper.kind === "union") {
    const members = helper.of.toSorted((a, b) => a.tag - b.tag);
    return code`
      union ${nameOf(helper)} {
        ${members.map(({ name, tag, wire }) => `${name}: ${declared(wire, nameOf)} = ${tag},`)}
      }
    `;
  }
  const { type } = helper.value;
  const isOptional = isVoid(type) || (isScalar(type) && isNullable(type));
  return code`
    table ${nameOf(helper)} {
      ${helper.kind === "map" && "key: string;"}
      value: ${declared(helper.value, nameOf)}${isOptional ? " = null" : ""};
    }
  `;
}

function defaultOf({ field, slot }: Stored, state: FlatBuffersState): string {
  if (slot.default === undefined) return "";
  const type = nonNull(field.type);
  if (type.kind !== "enum") return ` = ${slot.default}`;
  return ` = ${constantsOf(state.enums[type.schema.fullname])[Number(slot.default) - 1]}`;
}

/** What a reader cannot tell from the FlatBuffers type. */
function meaningOf({ field }: Stored): string {
  const type = nonNull(field.type);
  if (!("logicalType" in type && type.logicalType)) {
    return type.kind === "fixed" ? ` // ${type.size} bytes` : "";
  }
  const digits = type.logicalType === "decimal" ? `(${type.precision}, ${type.scale ?? 0})` : "";
  return ` // ${type.logicalType}${digits}`;
}
