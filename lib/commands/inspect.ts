import { printable } from "../diagnostics/format.ts";
import type { Entity } from "../model/types.ts";
import type { Prepared } from "../runner/prepare.ts";
import type { Output } from "../runner/render/render_plans.ts";
import { renderOnly } from "../runner/run.ts";
import type { TemplateKind } from "../template/template.ts";
import { defaultConfig } from "./default_config.ts";
import { parseFlags, UsageError } from "./flags.ts";
import { say, showDiagnostics } from "./terminal.ts";

/** What `sofa inspect --help` prints. */
export const HELP = `Shows each entity, its role and owners, and the template and files that each
generator gives it. Nothing is written.

Usage:
  sofa inspect [config]    By default sofa.yaml

Flags:
  --json                   Print it as JSON`;

/** What one generator makes of an entity. */
interface Treatment {
  readonly id: string;
  /** The entity's generated full name. */
  readonly name: string;
  readonly template: TemplateKind | null;
  readonly files: readonly string[];
}

/** `sofa inspect [config]`. */
export async function run(args: readonly string[]): Promise<number> {
  const { flags, rest } = parseFlags(args, { json: "switch" });
  if (rest.length > 1) throw new UsageError("Name one config");
  // What templates log must not get into the JSON.
  if (flags.json) console.log = console.info = console.debug = console.error;
  let prepared: Prepared;
  const outputs = await renderOnly({
    config: rest[0] ?? defaultConfig("sofa inspect"),
    onPrepared: (given) => prepared = given,
    onWarning: (warning) => showDiagnostics([warning]),
  });
  const view = viewOf(prepared!.model.entities, outputs);
  say(flags.json ? JSON.stringify(view, null, 2) : printable(textOf(view)));
  return 0;
}

function viewOf(entities: readonly Entity[], outputs: readonly Output[]) {
  const chosen = outputs.map(({ plan }) => new Set(plan.entities));
  const paths = outputs.map(({ files, subjects }) =>
    Map.groupBy(files.map(({ path }) => path), (_, index) => subjects[index])
  );
  const treatments = ({ schema }: Entity) =>
    outputs.map(({ plan }, index): Treatment => {
      const entity = plan.model.get(schema.fullname)!;
      const shared = plan.runsSchema && chosen[index].has(entity) ? "schema" : null;
      const template = plan.kinds.get(entity) ?? shared;
      const files = paths[index].get(entity) ?? [];
      return { id: plan.generator.id, name: entity.fullname, template, files };
    });
  return {
    version: 1,
    entities: entities.map((entity) => ({
      name: entity.schema.fullname,
      kind: entity.kind,
      role: entity.role,
      owners: entity.kind === "record" ? entity.owners.map(({ schema }) => schema.fullname) : [],
      generators: treatments(entity),
    })),
    generators: outputs.map(({ plan: { generator: { id, origin } } }, index) => (
      { id, origin, schemaFiles: paths[index].get(undefined) ?? [] }
    )),
  };
}

function textOf({ entities, generators }: ReturnType<typeof viewOf>): string {
  const width = Math.max(...generators.map(({ id }) => id.length));
  const row = (id: string, template: string, files: readonly string[]) =>
    `  ${id.padEnd(width)}  ${template.padEnd("dependent".length)}  ${files.join(", ")}`.trimEnd();
  const lines = entities.flatMap(({ name, kind, role, owners, generators }) => [
    `${name}: ${kind}${kind === "record" ? `, ${role}` : ""}` +
    (owners.length > 0 ? `, owned by ${owners.join(", ")}` : ""),
    ...generators.map(({ id, template, files }) => row(id, template ?? "skipped", files)),
  ]);
  const shared = generators.flatMap(({ id, schemaFiles }) =>
    schemaFiles.map((file) => row(id, "schema", [file]))
  );
  return [...lines, ...shared.length > 0 ? ["All entities:", ...shared] : []].join("\n");
}
