import {
  code,
  javaClass,
  type JavaImports,
  javaType,
  nonNull,
  type RecordEntity,
} from "@sofa/cli/template";
import { paragraphs } from "../classes/layout.ts";
import { optionalGetter, stored } from "../members/accessors.ts";
import type { Property } from "../members/property.ts";
import type { Copies } from "./copies.ts";

/** The class of a record, as its builder needs to know it. */
export interface Built {
  readonly entity: RecordEntity;
  /** The simple name of the builder. */
  readonly builder: string;
  readonly properties: readonly Property[];
  readonly imports: JavaImports;
  readonly support: string;
  readonly copies: Copies;
  readonly strict: boolean;
  /** Whether this run writes the class of a record. Of another, no methods are known. */
  readonly isOurs: (record: RecordEntity) => boolean;
}

/** A field in the builder. */
interface Slot extends Property {
  readonly index: number;
  /** What follows `get`, `has` and `clear`. */
  readonly stem: string;
  /** For a field that holds a record, the builder that may stand in for its value. */
  readonly nested?: Nested;
}

interface Nested {
  readonly record: string;
  readonly type: string;
  readonly stem: string;
  readonly variable: string;
}

/** The first parts of the class names that the builder calls, which no variable may hide. */
export function builderQualifiers({ fields }: RecordEntity, imports: JavaImports): string[] {
  return fields.map(({ type }) => nonNull(type)).filter(({ kind }) => kind === "record")
    .map((type) => javaType(type, imports).split(".")[0]);
}

/** The methods of the record's class that start a builder, and the copy that they rest on. */
export function specificBuilderMethods({ entity, builder, properties, copies }: Built): string {
  const { name, isError } = entity;
  const assignments = properties.map(({ field, variable }) =>
    `copy.${variable} = ${copies.deep(`this.${variable}`, field.type)};`
  );
  return code`
    /** Returns a builder in which no field is set. */
    public static ${builder} newBuilder() {
      return new ${builder}();
    }

    /** Returns a builder that starts with a deep copy of this value, or with nothing for null. */
    public static ${builder} newBuilder(${name} other) {
      return other == null ? new ${builder}() : new ${builder}(other.deepCopy());
    }

    /** Returns a deep copy of a builder, or a new one for null. */
    public static ${builder} newBuilder(${builder} other) {
      return other == null ? new ${builder}() : new ${builder}(other);
    }

    /** The same as {@link #newBuilder()}. */
    public static ${builder} builder() {
      return new ${builder}();
    }

    /** Returns a builder that starts with these values, in lists and maps of its own. */
    public ${builder} toBuilder() {
      return new ${builder}(this);
    }

    /** Returns an equal value that shares nothing which can change. */
    public ${name} deepCopy() {
      ${name} copy = new ${name}(${isError ? "getValue(), getCause()" : ""});
      ${assignments}
      return copy;
    }
  `;
}

/** The nested builder, with the methods and the base class that Avro's own compiler gives it. */
export function specificBuilder(built: Built): string {
  const { entity: { name, isError }, builder, imports, strict } = built;
  const slots = slotsOf(built);
  const base = imports.use(
    `org.apache.avro.specific.Specific${isError ? "Error" : "Record"}BuilderBase`,
  );
  const fields = slots.map(({ type, variable, nested }) => [
    `private ${type} ${variable};`,
    nested ? `private ${nested.type} ${nested.variable};` : false,
  ]);
  const members = paragraphs(
    slots.length > 0 && code`${fields}`,
    constructors(slots, built),
    isError && errorMethods(built),
    ...slots.map((slot) => fieldMethods(slot, built)),
    build(slots, built),
  );
  const promise = strict
    ? "A field with no default must be set."
    : "Each result has lists and maps of its own.";

  return code`
    /** Sets fields one by one. ${promise} */
    public static final class ${builder} extends ${base}<${name}> {
      ${members}
    }
  `;
}

function slotsOf({ entity, properties, imports, isOurs }: Built): Slot[] {
  const stemOf = (accessor: string) => accessor.slice("set".length);
  const stems = new Set(
    properties.flatMap(({ setter, optionalGetter = setter }) => [setter, optionalGetter])
      .map(stemOf),
  );
  const variables = new Set([
    ...properties.map(({ variable }) => variable),
    ...builderQualifiers(entity, imports),
  ]);
  function claim(wanted: string, taken: Set<string>): string {
    while (taken.has(wanted)) wanted += "_";
    taken.add(wanted);
    return wanted;
  }

  return properties.map((property, index) => {
    const stem = stemOf(property.setter);
    const type = nonNull(property.field.type);
    if (type.kind !== "record" || !isOurs(type)) return { ...property, index, stem };
    const record = javaType(type, imports);
    const nested = {
      record,
      type: `${record}.${javaClass(type, imports).builder}`,
      stem: claim(`${stem}Builder`, stems),
      variable: claim(`${property.variable}Builder`, variables),
    };
    return { ...property, index, stem, nested };
  });
}

function constructors(slots: readonly Slot[], built: Built): string {
  const { entity, builder, imports, copies, strict } = built;
  const other = builderQualifiers(entity, imports).includes("other") ? "other$" : "other";
  const fromBuilder = slots.map(({ field, variable, nested }) => [
    `this.${variable} = ${copies.deep(`${other}.${variable}`, field.type)};`,
    nested
      ? code`
        if (${other}.${nested.variable} != null) {
          this.${nested.variable} = ${nested.record}.newBuilder(${other}.${nested.variable});
        }
      `
      : false,
  ]);
  const fromRecord = slots.map((slot) => {
    const value = `other.${slot.variable}`;
    // Unless it is strict, the setter makes the copy.
    const set = `${slot.setter}(${strict ? copies.shallow(value, slot.field.type) : value});`;
    return !isWrongIfNull(slot) ? set : code`
      if (${value} != null) {
        ${set}
      }
    `;
  });

  return code`
    private ${builder}() {
      super(SCHEMA$, MODEL$);
    }

    private ${builder}(${builder} ${other}) {
      super(${other});
      ${fromBuilder}
    }

    private ${builder}(${entity.name} other) {
      ${entity.isError ? "super(other);" : "this();"}
      ${fromRecord}
    }
  `;
}

/** The base class has these, but they would return its type and end a chain of calls. */
function errorMethods({ builder, imports }: Built): string {
  const parts = [["Value", "value", "Object"], ["Cause", "cause", "Throwable"]];
  const override = imports.use("java.lang.Override");
  return paragraphs(...parts.map(([stem, variable, type]) =>
    code`
      @${override}
      public ${builder} set${stem}(${imports.use(`java.lang.${type}`)} ${variable}) {
        super.set${stem}(${variable});
        return this;
      }

      @${override}
      public ${builder} clear${stem}() {
        super.clear${stem}();
        return this;
      }
    `
  ));
}

function fieldMethods(slot: Slot, built: Built): string {
  const { builder, imports, copies, strict } = built;
  const { field, type, variable, setter, index, stem, nested } = slot;
  const value = strict ? stored(slot, imports) : copies.shallow(variable, field.type);
  const dropNested = nested ? `this.${nested.variable} = null;` : false;
  const own = code`
    public ${type} get${stem}() {
      return ${variable};
    }

    public ${builder} ${setter}(${type} ${variable}) {
      ${strict && isWrongIfNull(slot) && `validate(fields()[${index}], ${variable});`}
      this.${variable} = ${value};
      ${dropNested}
      fieldSetFlags()[${index}] = true;
      return this;
    }

    public boolean has${stem}() {
      return fieldSetFlags()[${index}];
    }

    public ${builder} clear${stem}() {
      ${!slot.box && `this.${variable} = null;`}
      ${dropNested}
      fieldSetFlags()[${index}] = false;
      return this;
    }
  `;
  return paragraphs(
    own,
    slot.optionalGetter !== `get${stem}` && optionalGetter(slot, imports),
    adder(slot, built),
    nested && nestedMethods(slot, nested, builder),
  );
}

function adder(slot: Slot, { entity, builder, imports }: Built): string | false {
  const { field, variable, setter, stem, adder, itemType } = slot;
  if (!adder || !itemType) return false;
  const fromDefault = Array.isArray(field.default) && field.default.length > 0 && code`
    if (!has${stem}()) {
      ${setter}(new ${entity.name}().${variable});
    }
  `;
  return code`
    public ${builder} ${adder}(${itemType} item) {
      ${fromDefault}
      if (this.${variable} == null) {
        ${setter}(new ${imports.use("java.util.ArrayList")}<>());
      }
      this.${variable}.add(item);
      return this;
    }
  `;
}

function nestedMethods({ variable, stem }: Slot, nested: Nested, builder: string): string {
  return code`
    /** Returns the builder that stands in for this field. A new one starts with its value. */
    public ${nested.type} get${nested.stem}() {
      if (${nested.variable} == null) {
        set${nested.stem}(${nested.record}.newBuilder(${variable}));
      }
      return ${nested.variable};
    }

    public ${builder} set${nested.stem}(${nested.type} ${nested.variable}) {
      clear${stem}();
      this.${nested.variable} = ${nested.variable};
      return this;
    }

    public boolean has${nested.stem}() {
      return ${nested.variable} != null;
    }
  `;
}

/** A new record holds the defaults, so only what was set is assigned. */
function build(slots: readonly Slot[], built: Built): string {
  const { entity: { name, isError }, imports, support, copies, strict } = built;
  const steps = slots.map(({ field, variable, index, stem, nested }) => {
    const value = strict ? `this.${variable}` : copies.shallow(`this.${variable}`, field.type);
    const assign = `record.${variable} = ${value};`;
    const isRequired = strict && field.default === undefined;
    const checked = [`${support}.require(has${stem}(), fields()[${index}]);`, assign];
    if (!nested) {
      return isRequired ? checked : code`
        if (has${stem}()) {
          ${assign}
        }
      `;
    }
    return code`
      if (this.${nested.variable} != null) {
        record.${variable} = ${support}.build(this.${nested.variable}, fields()[${index}]);
      } else ${isRequired ? "" : `if (has${stem}()) `}{
        ${isRequired ? checked : assign}
      }
    `;
  });
  const start = isError
    ? `hasValue() || hasCause() ? new ${name}(getValue(), getCause()) : new ${name}()`
    : `new ${name}()`;

  return code`
    @${imports.use("java.lang.Override")}
    public ${name} build() {
      ${name} record = ${start};
      ${steps}
      return record;
    }
  `;
}

function isWrongIfNull({ field, box }: Property): boolean {
  return !field.nullable && field.type.kind !== "null" && !box;
}
