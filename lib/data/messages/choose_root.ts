// Which root a user means.

import { fail } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { nameRank } from "../../evolution/match_types.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Model, RecordEntity } from "../../model/types.ts";
import { isNamed } from "../../schema/names.ts";
import type { NamedSchema, Schema } from "../../schema/types.ts";
import { chooseSchema } from "../files/given_schemas.ts";

/** The root of a model that `record` names, or that reads a file's `writer`, or the only one. */
export function chooseRoot(
  model: Model,
  file?: string,
  writer?: Schema,
  record?: string,
): RecordEntity {
  const all = model.entities.map((entity) => definitionOf(entity));
  const isRoot = ({ fullname }: NamedSchema) => (model.get(fullname) as RecordEntity).isRoot;
  const roots = all.filter(isRoot);
  if (record === undefined && !writer) return model.get(only(roots, file).fullname) as RecordEntity;
  if (record === undefined && writer && isNamed(writer)) {
    if (all.every((type) => nameRank(type, writer.fullname) === undefined)) {
      fail(`${file} holds ${writer.fullname}, which the config's schemas do not have`, {
        hint: `If the record was renamed, give it the alias ${quote(writer.fullname)}. ` +
          `To load the file with no config, add --schema ${file}`,
      });
    }
  }
  const named = new Map(all.map((type) => [type.fullname, type]));
  const chosen = chooseSchema({ named }, file ?? "the name", writer, record) as NamedSchema;
  if (isRoot(chosen)) return model.get(chosen.fullname) as RecordEntity;
  fail(`${chosen.fullname} is no root, so it has no messages of its own`, {
    hint: 'Take the record that holds it, or name it in the config\'s "roots".',
  });
}

/** Of the records that a database keeps, the one that `record` names, or the only one. */
export function chooseKept(
  kept: readonly NamedSchema[],
  record?: string,
  file?: string,
): NamedSchema {
  if (kept.length === 0) {
    fail(
      file
        ? `${file} is no container file, and so has no schema of its own`
        : "The database keeps no schema",
      {
        hint: "Name the schema with --schema, or a config with --config.",
      },
    );
  }
  if (record === undefined) return only(kept, file);
  const exact = kept.filter(({ fullname }) => fullname === record);
  const fitting = exact.length > 0 ? exact : kept.filter(({ name }) => name === record);
  if (fitting.length > 0) return only(fitting, file);
  fail(`The database keeps no schema of ${quote(record)}`, {
    hint: suggest(record, kept.map(({ fullname }) => fullname)),
  });
}

function only(roots: readonly NamedSchema[], file?: string): NamedSchema {
  if (roots.length === 1) return roots[0];
  if (roots.length === 0) fail("There is no record among the schemas");
  const names = roots.slice(0, 20).map(({ fullname }) => fullname).join(", ") +
    (roots.length > 20 ? ", …" : ".");
  fail(file ? `Several records fit ${file}` : "There are several records", {
    hint: `${file ? "Choose one with --record" : "Name one"}: ${names}`,
  });
}
