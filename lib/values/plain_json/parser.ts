// Compiles a schema to closures that turn plain JSON into Avro's binary encoding. `JSON.parse`
// would round numbers, sort a map's numeric keys, and drop the first of two equal keys.

import { quote } from "../../diagnostics/suggest.ts";
import { branchNameOf } from "../../schema/names.ts";
import type { FieldSchema, RecordSchema, Schema, UnionSchema } from "../../schema/types.ts";
import { type Output, valueWriter } from "../binary/encoder.ts";
import { UNDERLYING } from "../binary/underlying.ts";
import { defaultValue } from "../default_value.ts";
import { deeper, inField, inItem, invalid } from "../value_error.ts";
import { asNull, isTagged, unknownField } from "../values.ts";
import { noneOf, scalarParser } from "./parse_scalar.ts";
import type { TextInput } from "./text_input.ts";
import { type Literal, literalOf } from "./text_output.ts";

/** Reads one value and writes it. The depth starts at 0. Throws `ValueError`. */
export type Parse = (input: TextInput, out: Output, depth: number) => void;

const OPEN_LIST = 91, CLOSE_LIST = 93, LETTER_N = 110, OPEN = 123, CLOSE = 125;

/** What reads the values of a schema. */
export function parser(type: Schema, records: Map<RecordSchema, Parse> = new Map()): Parse {
  switch (type.kind) {
    case "array":
      return parseArray(parser(type.elementType, records));
    case "map":
      return parseMap(parser(type.elementType, records));
    case "union":
      return parseUnion(type, type.types.map((branch) => parser(branch, records)));
    case "record":
      if (!records.has(type)) records.set(type, parseRecord(type, records));
      return records.get(type)!;
    default:
      return scalarParser(type);
  }
}

interface Member {
  readonly name: string;
  readonly label: Literal;
  readonly parse: Parse;
  /** Writes what the field has when it is absent. */
  readonly fill: (out: Output, depth: number) => void;
}

function memberOf(field: FieldSchema, records: Map<RecordSchema, Parse>): Member {
  const write = valueWriter(field.type, UNDERLYING);
  return {
    name: field.name,
    label: literalOf(JSON.stringify(field.name)),
    parse: parser(field.type, records),
    fill(out, depth) {
      if (field.default === undefined) invalid("the field is missing, and has no default");
      write(out, defaultValue(field, UNDERLYING.records, UNDERLYING.conversionOf), depth);
    },
  };
}

function parseRecord(type: RecordSchema, records: Map<RecordSchema, Parse>): Parse {
  const indexes = new Map(type.fields.map(({ name }, index) => [name, index]));
  // Compiled on first use, so that neither a cycle nor a long chain of records recurses here.
  let members: Member[] | undefined;
  return (input, out, depth) => {
    members ??= type.fields.map((field) => memberOf(field, records));
    if (!input.accept(OPEN)) input.mismatch(`an object for ${type.fullname}`);
    const { token } = input;
    const inner = deeper(depth);
    const start = out.position;
    // So many fields came in the schema's order. The others are put in order at the end.
    let inOrder = 0;
    let orderEnd = start;
    let spans: (readonly [start: number, end: number])[] | undefined;
    for (let count = 0; input.hasMember(CLOSE, count); count++) {
      let index = inOrder;
      if (!spans && index < members.length && input.acceptLiteral(members[index].label)) {
        input.colon();
      } else {
        const key = input.key();
        index = indexes.get(key) ?? -1;
        if (index < 0) throw unknownField(type, key);
        if (index < inOrder || spans?.[index]) repeated(key);
        spans ??= [];
      }
      const from = out.position;
      try {
        members[index].parse(input, out, inner);
      } catch (error) {
        throw inField(error, members[index].name);
      }
      if (spans) spans[index] = [from, out.position];
      else {
        inOrder++;
        orderEnd = out.position;
      }
    }
    input.token = token;
    if (inOrder < members.length) arrange(out, members, inOrder, orderEnd, spans ?? [], inner);
    if (out.position === start) out.empty++;
  };
}

/** Writes the fields from `first` on again, in order and with the defaults, over their first bytes. */
function arrange(
  out: Output,
  members: readonly Member[],
  first: number,
  start: number,
  spans: readonly (readonly [start: number, end: number] | undefined)[],
  depth: number,
): void {
  const end = out.position;
  for (let index = first; index < members.length; index++) {
    const span = spans[index];
    if (span) {
      const position = out.reserve(span[1] - span[0]);
      out.buffer.copyWithin(position, span[0], span[1]);
      out.position += span[1] - span[0];
      continue;
    }
    try {
      members[index].fill(out, depth);
    } catch (error) {
      throw inField(error, members[index].name);
    }
  }
  out.buffer.copyWithin(start, end, out.position);
  out.position -= end - start;
}

function repeated(key: string): never {
  invalid(`the key ${quote(key)} occurs twice`);
}

function parseUnion(union: UnionSchema, parses: readonly Parse[]): Parse {
  const absent = union.types.findIndex(({ kind }) => kind === "null");
  const present = union.types.findIndex(({ kind }) => kind !== "null");
  const tagged = isTagged(union) ? parseTagged(union, parses) : undefined;
  return (input, out, depth) => {
    if (absent >= 0 && (input.peek() === LETTER_N || present < 0)) {
      asNull(input.scalar());
      out.branch(absent);
    } else if (tagged) tagged(input, out, depth);
    else {
      if (present < 0) input.mismatch("no value, as the union is empty");
      out.branch(present);
      parses[present](input, out, depth);
    }
  };
}

function parseTagged({ types }: UnionSchema, parses: readonly Parse[]): Parse {
  const names = types.filter(({ kind }) => kind !== "null").map(branchNameOf);
  const indexes = new Map<unknown, number>(
    types.flatMap((type, index) => type.kind === "null" ? [] : [[branchNameOf(type), index]]),
  );
  const wanted = `{"type": …, "value": …} with a type of [${names.join(", ")}]`;
  return (input, out, depth) => {
    if (!input.accept(OPEN)) input.mismatch(wanted);
    let branch = -1;
    let valueStart = -1;
    let isPutOff = false;
    for (let count = 0; input.hasMember(CLOSE, count); count++) {
      const key = input.key();
      if (key !== "type" && key !== "value") {
        invalid(`expected ${wanted}, found the key ${quote(key)}`);
      }
      if ((key === "type" ? branch : valueStart) >= 0) repeated(key);
      if (key === "type") {
        const name = input.scalar();
        out.branch(branch = indexes.get(name) ?? noneOf("a type of the union", name, names));
        continue;
      }
      valueStart = input.position;
      isPutOff = branch < 0;
      if (isPutOff) input.skip();
      else parses[branch](input, out, depth);
    }
    if (branch < 0 || valueStart < 0) {
      invalid(`expected ${wanted}, found no "${branch < 0 ? "type" : "value"}"`);
    }
    if (!isPutOff) return;
    const end = input.position;
    input.rewind(valueStart);
    parses[branch](input, out, depth);
    input.position = end;
  };
}

function parseArray(parse: Parse): Parse {
  return (input, out, depth) => {
    if (!input.accept(OPEN_LIST)) input.mismatch("an array");
    const inner = deeper(depth);
    const start = out.position;
    out.byte(0);
    let count = 0;
    for (; input.hasMember(CLOSE_LIST, count); count++) {
      try {
        parse(input, out, inner);
      } catch (error) {
        throw inItem(error, count);
      }
    }
    endItems(out, start, count);
  };
}

function parseMap(parse: Parse): Parse {
  return (input, out, depth) => {
    if (!input.accept(OPEN)) input.mismatch("an object");
    const inner = deeper(depth);
    const start = out.position;
    out.byte(0);
    const keys = new Set<string>();
    while (input.hasMember(CLOSE, keys.size)) {
      const key = input.key();
      if (keys.size === keys.add(key).size) repeated(key);
      out.string(key);
      try {
        parse(input, out, inner);
      } catch (error) {
        throw inItem(error, key);
      }
    }
    endItems(out, start, keys.size);
  };
}

/** Puts the count before the items, where one byte was kept for it. */
function endItems(out: Output, start: number, count: number): void {
  if (count === 0) return;
  const extra = Math.floor((32 - Math.clz32(count)) / 7);
  const end = out.reserve(extra + 5);
  if (extra > 0) out.buffer.copyWithin(start + 1 + extra, start + 1, end);
  out.position = start;
  out.int(count);
  out.position = end + extra;
  out.byte(0);
}
