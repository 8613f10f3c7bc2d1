import type { Binding } from "./binding.ts";
import type { GenericRecord } from "./generic_record.ts";
import type { JsonRecord, RawRecord } from "./representations.ts";
import type { Schema } from "./schema.ts";
import type { SpecificClass, SpecificRecord } from "./specific_class.ts";
import type { PassedOver } from "./stores/store.ts";

/** The values of a map, or any iterable. */
export type Many<T> = ReadonlyMap<string, T> | Iterable<T>;

/** One version of a named schema. */
export interface SchemaVersion {
  /** The schema's full name. */
  readonly name: string;
  /** Its number, from 1. */
  readonly version: number;
  /** Whether values may be written with it. Its values can be read either way. */
  readonly enabled: boolean;
  /** The schema. */
  readonly schema: Schema;
  /** In a registry, the subject that `version` counts in. */
  readonly subject?: string;
  /** In a registry, the id that its values carry. */
  readonly id?: number;
}

/** What {@link Catalog.addSchema} may do. */
export interface AddOptions {
  /** Add a schema that differs from those of its name, as a new version. */
  readonly evolve?: boolean;
  /** With `evolve`, add it although it cannot read all earlier values. */
  readonly force?: boolean;
}

/** The version that a schema has become, or was already. */
export interface AddedSchema extends SchemaVersion {
  /** `false` if the catalog had this schema, and nothing changed. */
  readonly added: boolean;
  /** What older readers cannot read, and what `force` overrode. */
  readonly warnings: readonly string[];
}

/** Named schemas in numbered versions, and the bindings that read and write their values. */
export interface Catalog extends Disposable {
  /** Adds a schema. Rejects with `IncompatibleSchemaError` if it may not follow the earlier ones. */
  addSchema(schema: Schema, options?: AddOptions): Promise<AddedSchema>;
  /** Stops writing with a schema, with one version of a name, or with all versions of a name. */
  disableSchema(schema: Schema | string, version?: number): Promise<void>;
  /** Undoes {@link Catalog.disableSchema}. */
  enableSchema(schema: Schema | string, version?: number): Promise<void>;
  /** The newest enabled version of each full name. */
  getCurrentSchemas(): Map<string, Schema>;
  /** The subjects and versions of a registry that could not be loaded, each with the reason. */
  getPassedOver(): PassedOver[];
  /** Every version, or those of one full name, oldest first. */
  getVersions(name?: string): SchemaVersion[];
  /** Loads what other processes have changed. Existing bindings see it too. */
  refresh(): Promise<void>;
  /** Closes a Deno KV database. Other stores hold nothing open. */
  close(): void;

  /** A binding for {@link GenericRecord}s of one name. */
  getGenericBinding(schema: Schema): Binding<GenericRecord>;
  /** A binding for {@link GenericRecord}s of several names. It passes over what is no record. */
  getGenericMultiBinding(schemas: Many<Schema>): Binding<GenericRecord>;
  /** A binding for one generated class. */
  getSpecificBinding<T extends SpecificRecord>(kind: SpecificClass<T>): Binding<T>;
  /** A binding for several generated classes. With none given, it writes any, and reads none. */
  getSpecificMultiBinding<C extends SpecificClass = SpecificClass>(
    classes?: Many<C>,
  ): Binding<InstanceType<C>>;
  /** A binding for Avro's JSON encoding of one name. `toValue` also takes the bare text. */
  getJsonBinding(schema: Schema): Binding<JsonRecord, JsonRecord | string>;
  /** A binding for Avro's JSON encoding of several names. */
  getJsonMultiBinding(schemas: Many<Schema>): Binding<JsonRecord>;
  /** A binding that only adds and removes the header, for every schema of the catalog. */
  getRawBinding(): Binding<RawRecord>;
}
