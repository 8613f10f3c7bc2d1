// Compiles a schema to closures that turn Avro's binary encoding into plain JSON. No value is made
// on the way, which is quick, and leaves nothing for JavaScript to round or reorder.

import { branchNameOf } from "../../schema/names.ts";
import type { Logical, RecordSchema, Schema, UnionSchema } from "../../schema/types.ts";
import type { Input } from "../binary/input.ts";
import { mostEmpty } from "../binary/runtime/cursor.ts";
import { deeper, inField, inItem } from "../value_error.ts";
import { isTagged } from "../values.ts";
import { precisionOf } from "./precision.ts";
import { bytesToJson, doubleToJson, floatToJson, longToJson } from "./runtime/scalars.ts";
import { durationToJson, timestampToJson, timeToJson } from "./runtime/time.ts";
import { type Literal, literalOf, type TextOutput } from "./text_output.ts";

/** Reads one value and prints it. The depth starts at 0. Throws `ValueError`. */
export type Print = (input: Input, out: TextOutput, depth: number) => void;

const COMMA = 44, COLON = 58, OPEN_LIST = 91, CLOSE_LIST = 93, OPEN = 123, CLOSE = 125;
const [NULL, TRUE, FALSE] = ["null", "true", "false"].map(literalOf);

const printString: Print = (input, out) => out.quote(input);
const printInt: Print = (input, out) => out.integer(input.int());

/** What prints the values of a schema. */
export function printer(type: Schema, records: Map<RecordSchema, Print> = new Map()): Print {
  const logical = printLogical(type);
  if (logical) return logical;
  switch (type.kind) {
    case "null":
      return (input, out) => {
        input.null();
        out.literal(NULL);
      };
    case "boolean":
      return (input, out) => out.literal(input.boolean() ? TRUE : FALSE);
    case "int":
      return printInt;
    case "long":
      return (input, out) => out.scalar(longToJson(readLong(input)));
    case "float":
      return (input, out) => out.scalar(floatToJson(input.float()));
    case "double":
      return (input, out) => out.scalar(doubleToJson(input.double()));
    case "bytes":
      return (input, out) => out.scalar(bytesToJson(input.part(input.length())));
    case "fixed":
      return (input, out) => out.scalar(bytesToJson(input.fixed(type.size)));
    case "string":
      return printString;
    case "enum": {
      const symbols = type.symbols.map((symbol) => literalOf(JSON.stringify(symbol)));
      return (input, out) => out.literal(symbols[input.index(symbols.length, "symbols")]);
    }
    case "array":
      return printArray(printer(type.elementType, records));
    case "map":
      return printMap(printer(type.elementType, records));
    case "union":
      return printUnion(type, records);
    case "record":
      if (!records.has(type)) records.set(type, printRecord(type, records));
      return records.get(type)!;
  }
}

function printLogical(type: Schema): Print | undefined {
  const { logicalType, precision = 0, scale = 0 } = type as Logical;
  switch (logicalType) {
    case undefined:
      return undefined;
    case "decimal":
      return type.kind === "fixed"
        ? (input, out) => out.scalar(input.fixedDecimal(type.size, precision, scale))
        : (input, out) => out.scalar(input.decimal(precision, scale));
    case "big-decimal":
      return (input, out) => out.scalar(input.bigDecimal());
    case "uuid":
      return type.kind === "fixed" ? (input, out) => out.scalar(input.uuid()) : undefined;
    case "date":
      return (input, out) => out.scalar(input.date());
    case "duration":
      return (input, out) => out.scalar(durationToJson(input.duration()));
    case "time-millis":
      return (input, out) => out.scalar(timeToJson(input.int(), 3));
    case "time-micros":
      return (input, out) => out.scalar(timeToJson(readLong(input), 6));
    default: {
      const { digits, zone } = precisionOf(logicalType);
      return (input, out) => out.scalar(timestampToJson(readLong(input), digits, zone));
    }
  }
}

/** A long, which is a slow `bigint` only where it has to be. */
function readLong(input: Input): number | bigint {
  const { position } = input;
  const near = input.number();
  if (Math.abs(near) <= Number.MAX_SAFE_INTEGER) return near;
  input.position = position;
  return input.long();
}

function printRecord({ fields }: RecordSchema, records: Map<RecordSchema, Print>): Print {
  // Compiled on first use, so that neither a cycle nor a long chain of records recurses here.
  let steps: { readonly label: Literal; readonly print: Print }[] | undefined;
  return (input, out, depth) => {
    steps ??= fields.map(({ name, type }, index) => ({
      label: literalOf(`${index > 0 ? "," : "{"}${JSON.stringify(name)}:`),
      print: printer(type, records),
    }));
    const inner = deeper(depth);
    const start = input.position;
    let index = 0;
    try {
      for (; index < steps.length; index++) {
        const { label, print } = steps[index];
        out.literal(label);
        // An engine inlines these calls, and cannot inline one whose target keeps changing.
        if (print === printString) out.quote(input);
        else if (print === printInt) out.integer(input.int());
        else print(input, out, inner);
      }
    } catch (error) {
      throw inField(error, fields[index].name);
    }
    if (index === 0) out.byte(OPEN);
    out.byte(CLOSE);
    if (input.position === start) input.empty();
  };
}

function printUnion(union: UnionSchema, records: Map<RecordSchema, Print>): Print {
  const prints = union.types.map((type): Print => {
    if (type.kind === "null") return (_input, out) => out.literal(NULL);
    const print = printer(type, records);
    if (!isTagged(union)) return print;
    const tag = literalOf(`{"type":${JSON.stringify(branchNameOf(type))},"value":`);
    return (input, out, depth) => {
      out.literal(tag);
      print(input, out, depth);
      out.byte(CLOSE);
    };
  });
  return (input, out, depth) => prints[input.branch(prints.length)](input, out, depth);
}

function printArray(print: Print): Print {
  return (input, out, depth) => {
    const inner = deeper(depth);
    const spare = mostEmpty(input.end);
    let index = 0;
    out.byte(OPEN_LIST);
    for (let count = input.block(spare); count > 0; count = input.block(spare)) {
      try {
        for (; count > 0; count--, index++) {
          if (index > 0) out.byte(COMMA);
          print(input, out, inner);
        }
      } catch (error) {
        throw inItem(error, index);
      }
    }
    out.byte(CLOSE_LIST);
  };
}

function printMap(print: Print): Print {
  return (input, out, depth) => {
    const inner = deeper(depth);
    let index = 0;
    out.byte(OPEN);
    for (let count = input.block(); count > 0; count = input.block()) {
      for (; count > 0; count--, index++) {
        if (index > 0) out.byte(COMMA);
        const keyStart = input.position;
        out.quote(input);
        out.byte(COLON);
        try {
          print(input, out, inner);
        } catch (error) {
          input.rewind(keyStart);
          throw inItem(error, input.string());
        }
      }
    }
    out.byte(CLOSE);
  };
}
