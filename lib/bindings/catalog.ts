import { SofaError } from "../diagnostics/sofa_error.ts";
import { type Binding, CatalogBinding } from "./binding.ts";
import type { Cover } from "./choose_reader.ts";
import { embeddedTypes } from "./embedded.ts";
import { admit, storable } from "./admission.ts";
import type { GenericRecord } from "./generic_record.ts";
import { storeKindOf } from "./location.ts";
import type { CatalogOptions } from "./options.ts";
import type { Representation } from "./representation.ts";
import {
  GENERIC,
  json,
  type JsonRecord,
  RAW,
  type RawRecord,
  SPECIFIC,
} from "./representations.ts";
import { ParsedSchema, type Schema } from "./schema.ts";
import type { SpecificClass, SpecificRecord } from "./specific_class.ts";
import type { PassedOver, Store } from "./stores/store.ts";
import type { AddedSchema, AddOptions, Catalog, Many, SchemaVersion } from "./types.ts";
import { isFullName, type Version, Versions } from "./versions.ts";

/**
 * Opens a catalog: a folder, `"kv:<path>"` for Deno KV, or the URL of a schema registry.
 *
 * ```ts
 * import { GenericRecord, openCatalog, parseSchema } from "@sofa/cli/bindings";
 * import { strictEqual } from "node:assert";
 * import { mkdtempSync } from "node:fs";
 * import { tmpdir } from "node:os";
 *
 * const catalog = await openCatalog(mkdtempSync(`${tmpdir()}/catalog-`));
 * const fields = [{ name: "age", type: "int" }];
 * const schema = parseSchema({ type: "record", name: "Member", fields });
 * await catalog.addSchema(schema);
 *
 * const binding = catalog.getGenericBinding(schema);
 * const value = binding.toValue(new GenericRecord(schema).put("age", 34));
 * strictEqual(binding.toObject(value).get("age"), 34);
 * ```
 *
 * @throws {SofaError} if the store cannot be reached or read.
 */
export async function openCatalog(
  location: string,
  options: CatalogOptions = {},
): Promise<Catalog> {
  return new StoredCatalog(await openVersions(location, options));
}

/** Opens a store, and loads its versions. */
export async function openVersions(location: string, options: CatalogOptions): Promise<Versions> {
  const versions = new Versions(await openStore(location, options));
  await versions.refresh().catch((error) => {
    versions.store.close?.();
    throw error;
  });
  return versions;
}

async function openStore(location: string, options: CatalogOptions): Promise<Store> {
  switch (storeKindOf(location)) {
    case "registry":
      return new (await import("./stores/registry/store.ts")).RegistryStore(location, options);
    case "kv":
      return (await import("./stores/kv.ts")).kvStore(location.slice("kv:".length));
    case "folder":
      if (location === "" || /^\w{2,}:\/\//.test(location)) {
        throw new SofaError("A catalog is a folder, kv:<path>, or an http:// or https:// URL");
      }
      return (await import("./stores/folder.ts")).folderStore(location);
  }
}

/** A {@link Catalog} over the versions of any store. */
export class StoredCatalog implements Catalog {
  readonly #versions: Versions;
  #closed = false;

  constructor(versions: Versions) {
    this.#versions = versions;
  }

  addSchema(given: Schema, options: AddOptions = {}): Promise<AddedSchema> {
    const versions = this.#versions;
    return versions.inTurn(async () => {
      const schema = storable(given, versions);
      const name = schema.getFullName();
      const subject = versions.store.subjectOf(name);
      // A turn is repeated only if another process has added a version, which is then judged too.
      while (true) {
        await versions.reload(schema);
        const earlier = versions.earlier(schema);
        const own = versions.of(name).filter((each) => each.subject === subject);
        // An alias already says that the record follows another.
        const evolve = options.evolve || own.length === 0;
        const { same, warnings } = admit(schema, earlier, subject, { ...options, evolve });
        if (same) return { ...shown(same), added: false, warnings };
        const next = (own.at(-1)?.version ?? 0) + 1;
        const number = await versions.store.add(subject, next, schema.toString());
        if (number === undefined) continue;
        await versions.reload(name);
        const version = versions.of(name)
          .find((each) => each.subject === subject && each.version === number);
        if (!version) throw versions.missing(name, `Version ${number}`);
        return { ...shown(version), added: number >= next, warnings };
      }
    });
  }

  disableSchema(schema: Schema | string, version?: number): Promise<void> {
    return this.#setEnabled(schema, version, false);
  }

  enableSchema(schema: Schema | string, version?: number): Promise<void> {
    return this.#setEnabled(schema, version, true);
  }

  #setEnabled(schema: Schema | string, number: number | undefined, on: boolean): Promise<void> {
    const versions = this.#versions;
    return versions.inTurn(async () => {
      const name = typeof schema === "string" ? schema : ParsedSchema.from(schema).getFullName();
      // A name that is no Avro name must not reach a store, where it might be a path.
      if (isFullName(name)) await versions.reload(name);
      const all = versions.of(name);
      let chosen = typeof schema === "string" ? all : versions.matching(schema as ParsedSchema);
      if (number !== undefined) chosen = all.filter(({ version }) => version === number);
      if (chosen.length === 0) {
        throw versions.missing(name, number === undefined ? "This version" : `Version ${number}`);
      }
      for (const { subject, version } of chosen) {
        await versions.store.setEnabled(subject, version, on);
      }
      await versions.reload(name);
    });
  }

  getCurrentSchemas(): Map<string, Schema> {
    const enabled = this.getVersions().filter(({ enabled }) => enabled);
    const schemas = [...enabled.map(({ schema }) => schema), ...this.#versions.strays()];
    return new Map(schemas.map((schema) => [schema.getFullName(), schema]));
  }

  getPassedOver(): PassedOver[] {
    return [...this.#versions.passedOver()];
  }

  getVersions(name?: string): SchemaVersion[] {
    const names = name === undefined ? this.#versions.names() : [name];
    return names.flatMap((each) => this.#versions.of(each).map(shown));
  }

  refresh(): Promise<void> {
    return this.#versions.refresh();
  }

  close(): void {
    if (!this.#closed) this.#versions.store.close?.();
    this.#closed = true;
  }

  [Symbol.dispose](): void {
    this.close();
  }

  getGenericBinding(schema: Schema): Binding<GenericRecord> {
    if (ParsedSchema.from(schema).type.kind !== "record") {
      throw new TypeError(`A generic binding needs a record, which ${schema.getFullName()} is not`);
    }
    return this.#bind(GENERIC, [ParsedSchema.from(schema)], { isSingle: true });
  }

  getGenericMultiBinding(schemas: Many<Schema>): Binding<GenericRecord> {
    const all = listOf(schemas).map(ParsedSchema.from);
    const ifRecord = (schema: ParsedSchema) => schema.type.kind === "record" ? schema : undefined;
    return this.#bind(GENERIC, all.filter(ifRecord), { asWritten: ifRecord });
  }

  getSpecificBinding<T extends SpecificRecord>(kind: SpecificClass<T>): Binding<T> {
    const binding: Binding<SpecificRecord> = this.#bind(SPECIFIC, [kind], { isSingle: true });
    return binding as Binding<T>;
  }

  getSpecificMultiBinding<C extends SpecificClass = SpecificClass>(
    classes?: Many<C>,
  ): Binding<InstanceType<C>> {
    const binding: Binding<SpecificRecord> = this.#bind(SPECIFIC, classes && listOf(classes));
    return binding as Binding<InstanceType<C>>;
  }

  getJsonBinding(schema: Schema): Binding<JsonRecord, JsonRecord | string> {
    const only = ParsedSchema.from(schema);
    return this.#bind(json(only), [only], { isSingle: true });
  }

  getJsonMultiBinding(schemas: Many<Schema>): Binding<JsonRecord> {
    return this.#bind(json(), listOf(schemas).map(ParsedSchema.from), { asWritten: (own) => own });
  }

  getRawBinding(): Binding<RawRecord> {
    return this.#bind(RAW);
  }

  #bind<T, Written, Kind extends object>(
    representation: Representation<T, Written, Kind>,
    kinds?: readonly Kind[],
    manner: Omit<Cover<Kind>, "kinds"> = {},
  ): Binding<T, Written> {
    if (!kinds) return new CatalogBinding(this.#versions, representation);
    const schemas = kinds.map((kind) => representation.schemaOf(kind));
    // Lists such as a generator's `classes` also hold types that are only ever part of another.
    const embedded = embeddedTypes(schemas.map(({ type }) => type));
    const isPart = (name: string) => embedded.has(name) && this.#versions.of(name).length === 0;
    const onlyParts = schemas.every((schema) => isPart(schema.getFullName()));
    const covered = new Map<string, Kind>();
    schemas.forEach((schema, index) => {
      const name = schema.getFullName();
      // A registry's consumers have schemas of their own, so there only writing needs a version.
      const mustBeThere = !this.#versions.store.isShared && (onlyParts || !isPart(name));
      if (mustBeThere) this.#versions.keyToWrite(schema);
      const rival = covered.get(name);
      if (rival && representation.schemaOf(rival).toString() !== schema.toString()) {
        throw new TypeError(`A binding takes one version of ${name}, and reads the others as that`);
      }
      covered.set(name, kinds[index]);
    });
    return new CatalogBinding(this.#versions, representation, { ...manner, kinds: covered });
  }
}

function shown({ name, version, enabled, schema, subject, id }: Version): SchemaVersion {
  return { name, version, enabled, schema, ...(id === undefined ? {} : { subject, id }) };
}

function listOf<T>(many: Many<T>): T[] {
  return [...many instanceof Map ? many.values() : many as Iterable<T>];
}
