import type { Filters } from "../../config/filters.ts";
import type { Report } from "../../diagnostics/report.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { buildModel } from "../../model/build_model.ts";
import type { Graph } from "../../model/roles.ts";
import type { Entity, Model, Names } from "../../model/types.ts";
import type { TemplateKind, Values } from "../../template/template.ts";
import { compileConditions } from "./conditions.ts";
import type { LoadedGenerator } from "../load/generators.ts";
import { createNamer, type Namer } from "./naming.ts";
import { select } from "./select.ts";
import { chooseTemplate, TEMPLATE_KINDS } from "../template_kinds.ts";

/** What one generator will render, and under which names. */
export interface Plan {
  readonly generator: LoadedGenerator;
  /** All entities under its naming. */
  readonly model: Model;
  /** Those that pass its filters and conditions. */
  readonly entities: readonly Entity[];
  /** The template of each that has one. */
  readonly kinds: ReadonlyMap<Entity, TemplateKind>;
  /** Whether its `schema` template runs. */
  readonly runsSchema: boolean;
  readonly shared: Namer["shared"];
  /** The names of the user's files in the folder that it shares. */
  readonly userFiles?: readonly string[];
}

/** What all generators of a run start from. */
export interface Ground {
  readonly graph: Graph;
  /** The model under Avro's names. */
  readonly model: Model;
  readonly values: Values;
  readonly filters: Filters;
}

/** Plans a generator. `base` is the plan of the generator that it overrides. */
export function planGenerator(
  generator: LoadedGenerator,
  base: Plan | undefined,
  ground: Ground,
  report: Report,
): Plan {
  const { templates = {} } = generator.definition;
  const namer = createNamer(generator, ground.model, ground.values, ground.filters);
  const allowed = compileConditions(generator, ground.filters);
  const runsSchema = templates.schema !== undefined && allowed("schema", namer.sharedScope);
  const selected = select(generator, ground.model, report);

  // A condition for `root` holds for roots also where `record` renders them, as in the built-ins.
  const withConditions = Object.fromEntries(TEMPLATE_KINDS.map((kind) => [
    kind,
    templates[kind] ?? generator.entry.conditions?.[kind] !== undefined,
  ]));

  const names = new Map<string, Names>();
  const chosen = new Map<string, TemplateKind | undefined>();
  for (const entity of ground.model.entities) {
    const { fullname } = entity.schema;
    const named = namer.name(entity);
    const kind = chooseTemplate(entity, templates);
    const role = chooseTemplate(entity, withConditions);
    const passes = selected.has(entity) && (!kind || allowed(kind, named.scope)) &&
      (!role || role === kind || allowed(role, named.scope));
    if (passes) chosen.set(fullname, kind);
    if (base && !(passes && kind)) names.set(fullname, namesOf(base.model.get(fullname)!));
    else if (passes && (kind || runsSchema) && named.problem) throw naming(entity, named.problem);
    else names.set(fullname, named.names);
  }
  if (!base) warnOfGaps(generator, selected, chosen, runsSchema, report);

  const model = buildModel(ground.graph, ({ fullname }) => names.get(fullname)!);
  const entities = model.entities.filter(({ schema }) => chosen.has(schema.fullname));
  const kinds = new Map<Entity, TemplateKind>();
  for (const [fullname, kind] of chosen) if (kind) kinds.set(model.get(fullname)!, kind);
  return { generator, model, entities, kinds, runsSchema, shared: namer.shared };
}

function namesOf({ name, namespace, fullname, folder, filename }: Names): Names {
  return { name, namespace, fullname, folder, filename };
}

function naming(entity: Entity, { diagnostics }: SofaError): SofaError {
  return new SofaError(diagnostics.map((problem) => ({
    ...problem,
    message: `Cannot name ${entity.schema.fullname}: ${problem.message}`,
  })));
}

function warnOfGaps(
  { id, locate }: LoadedGenerator,
  selected: ReadonlySet<Entity>,
  chosen: ReadonlyMap<string, TemplateKind | undefined>,
  runsSchema: boolean,
  report: Report,
): void {
  const gaps = new Map<Entity, Entity>();
  for (const entity of selected) {
    const { fullname } = entity.schema;
    const isRendered = chosen.get(fullname) || (runsSchema && chosen.has(fullname));
    if (entity.kind !== "record" || !isRendered) continue;
    for (const needed of entity.dependencies) if (!selected.has(needed)) gaps.set(needed, entity);
  }
  for (const [needed, user] of gaps) {
    const [what, who] = [needed, user].map(({ schema }) => schema.fullname);
    report.warn(`The filters of ${quote(id)} leave out ${what}, which ${who} needs`, {
      at: locate(["filters"], "key"),
      hint: 'Let it pass the filters, or add "dependencies: true" to them.',
    });
  }
}
