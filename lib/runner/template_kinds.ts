import type { Entity } from "../model/types.ts";
import type { TemplateKind } from "../template/template.ts";

/** All kinds of template; those for records in the order in which they are tried. */
export const TEMPLATE_KINDS: readonly TemplateKind[] = [
  "root",
  "owner",
  "dependent",
  "child",
  "record",
  "enum",
  "fixed",
  "schema",
];

/** The first kind of template that exists and fits an entity. */
export function chooseTemplate(
  entity: Entity,
  templates: Partial<Record<TemplateKind, unknown>>,
): TemplateKind | undefined {
  if (entity.kind !== "record") return templates[entity.kind] ? entity.kind : undefined;
  if (entity.isRoot && templates.root) return "root";
  if (entity.isOwner && templates.owner) return "owner";
  if (entity.isDependent && templates.dependent) return "dependent";
  if (!entity.isRoot && templates.child) return "child";
  return templates.record ? "record" : undefined;
}
