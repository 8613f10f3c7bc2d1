import type { AvroNames, DefaultValue, Logical, PrimitiveType, Props } from "../schema/types.ts";

/** The type of a field, told apart by `kind`. A named type is its entity. */
export type Type = PrimitiveType | ArrayType | MapType | UnionType | Entity;

/** A named type: a record, an enum or a fixed type. Each template but `schema` renders one. */
export type Entity = RecordEntity | EnumEntity | FixedEntity;

/**
 * The place of a record among the others. It is the first of these that holds:
 *
 * - `root`: no other record refers to it, or the config's `roots` names it;
 * - `owner`: it has a list or map of records;
 * - `dependent`: a record has a list or map of it;
 * - `child`: any other record, and each enum and fixed type.
 */
export type Role = "root" | "owner" | "dependent" | "child";

/** Avro's `array`: a list of items of one type. */
export interface ArrayType {
  /** Always `"array"`. */
  readonly kind: "array";
  /** The type of its items. */
  readonly elementType: Type;
  /** Its custom properties. */
  readonly props: Props;
}

/** A map with strings as keys. */
export interface MapType {
  /** Always `"map"`. */
  readonly kind: "map";
  /** The type of its values. */
  readonly elementType: Type;
  /** Its custom properties. */
  readonly props: Props;
}

/** One of several types. An optional `T` is the union of `null` and `T`. */
export interface UnionType {
  /** Always `"union"`. */
  readonly kind: "union";
  /** The branches in their order, `null` too. */
  readonly types: readonly Type[];
  /** Whether `null` is a branch. */
  readonly nullable: boolean;
}

/** What a generator calls an entity, and where it puts it. */
export interface Names {
  /** The generated name. */
  readonly name: string;
  /** The generated namespace; empty if there is none. */
  readonly namespace: string;
  /** The generated name with its namespace. */
  readonly fullname: string;
  /** The folder of its file, from the config's folder, with `/` between the parts. */
  readonly folder: string;
  /** The name of its file in that folder. */
  readonly filename: string;
}

/** What all entities have. */
export interface EntityBase extends Names {
  /** Its names, doc and properties in Avro. */
  readonly schema: AvroNames;
  /** The first of `root`, `owner` and `dependent` that holds for a record; else `child`. */
  readonly role: Role;
}

/** A record, or an error of a protocol. */
export interface RecordEntity extends EntityBase {
  /** Always `"record"`. */
  readonly kind: "record";
  /** Its fields, in order. */
  readonly fields: readonly Field[];
  /** The named types that its fields refer to, each once. */
  readonly dependencies: readonly Entity[];
  /** The records that have a list or map of it. */
  readonly owners: readonly RecordEntity[];
  /** No other record refers to it, or the config's `roots` names it. */
  readonly isRoot: boolean;
  /** It has a list or map of records. */
  readonly isOwner: boolean;
  /** A record has a list or map of it. */
  readonly isDependent: boolean;
  /** The schema declares it as an `error`. */
  readonly isError: boolean;
}

/** A field of a record. */
export interface Field {
  /** Its name in Avro. */
  readonly name: string;
  /** Its type. That of an optional field is a union: see `nonNull`. */
  readonly type: Type;
  /** Whether it can be null. */
  readonly nullable: boolean;
  /** The record that it is a list or map of, if it is one. */
  readonly owned?: RecordEntity;
  /** Its documentation. */
  readonly doc?: string;
  /** Its default; `undefined` if it has none. */
  readonly default?: DefaultValue;
  /** Its earlier names. */
  readonly aliases: readonly string[];
  /** Its custom properties. */
  readonly props: Props;
}

/** Avro's `enum`: one of a list of symbols. */
export interface EnumEntity extends EntityBase {
  /** Always `"enum"`. */
  readonly kind: "enum";
  /** Its symbols, in order. */
  readonly symbols: readonly string[];
  /** A text for each symbol: from the property `symbol_aliases`, or else the symbol itself. */
  readonly displayNames: readonly string[];
  /** The symbol that a reader takes for one that it does not know. */
  readonly default?: string;
}

/** A fixed number of bytes. */
export interface FixedEntity extends EntityBase, Logical {
  /** Always `"fixed"`. */
  readonly kind: "fixed";
  /** The number of bytes. */
  readonly size: number;
}

/** All named types, under one generator's naming. A script gets one from `loadModel`. */
export interface Model {
  /** Every entity, in the order of the Avro full names. */
  readonly entities: readonly Entity[];
  /** The entity with this Avro full name. */
  get(fullname: string): Entity | undefined;
}
