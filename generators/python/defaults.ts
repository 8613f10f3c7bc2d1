import {
  branchName,
  defaultLiteral,
  type Field,
  type FieldPart,
  type Literals,
  nonNull,
  pythonMembers,
  pythonString,
  pythonWrapped,
  type RecordEntity,
  SofaError,
} from "@sofa/cli/template";
import { MOST_NESTED } from "./limits.ts";
import { scalarLiteral } from "./literals.ts";
import { list, type Module } from "./module.ts";

/** What follows a field's annotation: its default, if it has one that Python's type can hold. */
export function initializer(field: Field, owner: RecordEntity, module: Module): string {
  const problem = problemOf(field, owner, module);
  if (problem) {
    module.warn(
      `The default of ${owner.schema.fullname}.${field.name} is left out: ${problem}`,
      "In Python the field must be given. Change the default, or remove it.",
    );
  }
  const literal = problem ? undefined : defaultLiteral(field, owner, literalsOf(module));
  if (literal === undefined) return "";

  // Only a constant may be shared by all instances, and only what exists may be named here.
  const { imports } = module;
  const type = nonNull(field.type);
  const isConstant = /^(?:b?["']|[-\d]|(?:None|True|False)$)/.test(literal);
  if (isConstant || (type.kind === "enum" && !imports.isLate(type))) return ` = ${literal}`;
  const factory = literal === "[]" || literal === "{}"
    ? imports.builtin(literal === "[]" ? "list" : "dict")
    : `lambda: ${literal}`;
  return ` = ${
    list(`${imports.use("dataclasses", "field")}(`, [`default_factory=${factory}`], ")")
  }`;
}

function literalsOf(module: Module): Literals {
  const { avro, imports, options } = module;
  return {
    null: "None",
    scalar: (value, type) => scalarLiteral(value, type, module),
    enum: (symbol, type) =>
      `${imports.type(type)}.${pythonMembers(type)[type.symbols.indexOf(symbol)]}`,
    array: (items) => list("[", items.map((item) => item.print()), "]"),
    map: (entries) =>
      list("{", entries.map(([key, item]) => `${pythonString(key)}: ${item.print()}`), "}"),
    record: (fields, type) => {
      // A record's own defaults are left to it, so that a chain of them is not spelled out each time.
      const given = fields.flatMap((part, index) =>
        part.isDefault ? [] : `${pythonMembers(type)[index]}=${part.print()}`
      );
      return list(`${imports.type(type)}(`, given, ")");
    },
    union: ({ type, print }, union) =>
      pythonWrapped(union, options).includes(type)
        ? list(`${avro}.Branch(`, [pythonString(branchName(type)), print()], ")")
        : print(),
  };
}

const problems = new WeakMap<Field, string | undefined>();

/** Why a field's default has no literal. Finding out prints nothing, and so imports nothing. */
function problemOf(field: Field, owner: RecordEntity, module: Module): string | undefined {
  if (field.default === undefined || problems.has(field)) return problems.get(field);
  let depth = 0;
  const visit = (parts: readonly { print(): string }[]) => {
    if (++depth > MOST_NESTED) throw new SofaError(`it has over ${MOST_NESTED} levels`);
    for (const part of parts) part.print();
    depth--;
    return "";
  };
  const isGiven = ({ field, isDefault }: FieldPart, record: RecordEntity) =>
    !isDefault || problemOf(field, record, module) !== undefined;
  try {
    defaultLiteral(field, owner, {
      null: "",
      scalar: (value, type) => scalarLiteral(value, type, { ...SILENT, options: module.options }),
      enum: () => "",
      array: visit,
      map: (entries) => visit(entries.map(([, item]) => item)),
      record: (fields, record) => visit(fields.filter((part) => isGiven(part, record))),
      union: (branch) => visit([branch]),
    });
    problems.set(field, undefined);
  } catch (error) {
    if (!(error instanceof SofaError)) throw error;
    problems.set(field, error.message);
  }
  return problems.get(field);
}

const SILENT = { avro: "", type: () => "" };
