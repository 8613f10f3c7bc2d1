import type { Impact } from "../../diagnostics/diagnostic.ts";
import { Report } from "../../diagnostics/report.ts";
import { SofaError } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import { isRowEntity, rowModel } from "../../tables/view/row_model.ts";
import type { Entity } from "../../model/types.ts";
import { withNotice } from "../../template/notice.ts";
import type {
  GeneratorContext,
  GeneratorInfo,
  TemplateFile,
  TemplateKind,
} from "../../template/template.ts";
import { checkPaths, type Claim } from "./check_paths.ts";
import { joinPath, staysInside, tidyPath } from "./paths.ts";
import type { Plan } from "./plan.ts";
import type { Prepared } from "../prepare.ts";
import { userError } from "../user_error.ts";

/** A file that a generator rendered. */
export interface RenderedFile {
  /** Its path from the config's folder, with `/` between the parts. */
  readonly path: string;
  /** Its text. */
  readonly content: string;
  /** Whether it is written only if it is absent. */
  readonly once: boolean;
  /** The text that it was written with, if it was written once and is now taken back. */
  readonly was?: string;
  /** The id of its generator. */
  readonly generator: string;
}

/** All that one generator rendered. */
export interface Output {
  readonly plan: Plan;
  readonly files: readonly RenderedFile[];
  /** The entity of each file; `undefined` for those of the `schema` template. */
  readonly subjects: readonly (Entity | undefined)[];
  /** What it wants to remember; `undefined` if nothing. */
  readonly state: unknown;
  /** What it has to tell the user, apart from warnings. */
  readonly notes?: readonly Note[];
}

/** Something that is worth knowing, and no fault. */
export interface Note {
  readonly message: string;
  readonly hint?: string;
}

/** The state of each generator after the last run, by id. */
export type States = ReadonlyMap<string, unknown>;

/** Which generators to render, and who is told how far they are. */
export interface Rendering {
  readonly only?: readonly string[];
  readonly onProgress?: (doing: string, done: number, total: number) => void;
}

/** Runs every `state` function, and then every template. Throws if one fails. */
export function renderPlans(
  prepared: Prepared,
  previous: States,
  report: Report,
  { only, onProgress }: Rendering = {},
): Output[] {
  const { plans } = prepared;
  const runs = (id: string) => only?.includes(id) ?? true;
  const infos = plans.map(infoOf);
  const notes = plans.map((): Note[] => []);
  const contexts = plans.map((plan, index): GeneratorContext => ({
    ...contextOf(plan, prepared, infos, runs(plan.generator.id) ? report : new Report()),
    note: (message, hint) => void notes[index].push({ message, hint }),
  }));

  for (const [index, { generator: { id, definition, locate } }] of plans.entries()) {
    try {
      const state = definition.state?.(previous.get(id), contexts[index]);
      // Templates get what a later run will read back from the lock file.
      infos[index].state = state === undefined ? undefined : JSON.parse(JSON.stringify(state));
    } catch (error) {
      // One that does not run has a state only for the others to read, and must not stop them.
      if (!runs(id)) infos[index].state = previous.get(id);
      else report.absorb(userError(error, `The state of ${quote(id)} failed`, { at: locate([]) }));
    }
  }
  report.check();

  const claims: Claim[] = [];
  const outputs = plans.flatMap((plan, index): Output[] => {
    if (!runs(plan.generator.id)) return [];
    const { state } = infos[index];
    const context = { ...contexts[index], state, previous: previous.get(plan.generator.id) };
    // A template that fails for one entity mostly fails for all, so the first failure ends it.
    const files = report.attempt(() => renderPlan(plan, context, claims, onProgress)) ?? [];
    const subjects = claims.slice(claims.length - files.length).map(({ entity }) => entity);
    return [{ plan, files, subjects, state, notes: notes[index] }];
  });
  checkPaths(claims, prepared.config.base, report);
  report.check();
  return outputs;
}

/** One generator's next state alone, with these options on top of its own. Throws if it fails. */
export function nextState(
  prepared: Prepared,
  plan: Plan,
  previous: unknown,
  report: Report,
  options: object = {},
): unknown {
  const { id, definition, locate } = plan.generator;
  const context = contextOf(plan, prepared, prepared.plans.map(infoOf), report);
  try {
    const own = { ...context, options: { ...context.options, ...options } };
    const state = definition.state?.(previous, own);
    return state === undefined ? undefined : JSON.parse(JSON.stringify(state));
  } catch (error) {
    throw userError(error, `The state of ${quote(id)} failed`, { at: locate([]) });
  }
}

function infoOf({ generator, model, entities, shared }: Plan): GeneratorInfo & { state: unknown } {
  const { id, definition: { name = id }, options } = generator;
  return { id, name, options, model, entities, folder: shared.folder, state: undefined };
}

function contextOf(
  { generator: { id, options, locate }, model, entities, userFiles }: Plan,
  { values }: Prepared,
  generators: readonly GeneratorInfo[],
  report: Report,
): GeneratorContext {
  function from(other: string, entity: Entity): never {
    const found = generators.find(({ id }) => id === other);
    if (found) {
      const model = isRowEntity(entity) ? rowModel(found.model) : found.model;
      return model.get(entity.schema.fullname) as never;
    }
    throw new SofaError(
      `${quote(id)} needs the generator ${quote(other)}, which the config lacks`,
      {
        hint: suggest(other, generators.map(({ id }) => id)),
      },
    );
  }
  const warn = (message: string, hint?: string, impact?: Impact) =>
    report.warn(message, { at: locate([]), hint, impact });
  return { id, model, entities, values, options, generators, from, warn, userFiles };
}

function renderPlan(
  plan: Plan,
  common: object,
  claims: Claim[],
  onProgress: Rendering["onProgress"],
): RenderedFile[] {
  const { generator: { id, definition, locate }, shared } = plan;
  const files: RenderedFile[] = [];

  function run(kind: TemplateKind, own: object, entity?: Entity): void {
    const { folder, filename } = entity ?? shared;
    const template = definition.templates![kind] as (context: object) => unknown;
    const who = () => `The template "${kind}" of ${quote(id)}`;
    try {
      for (const file of filesOf(template({ ...common, ...own, folder }), filename, who)) {
        const path = joinPath(folder, pathOf(file));
        const content = ended(definition.notice ? withNotice(file, entity) : file.content);
        const was = typeof file.was === "string" && { was: ended(file.was) };
        files.push({ path, content, once: file.once === true, generator: id, ...was });
        claims.push({ path, generator: plan.generator, entity });
      }
    } catch (error) {
      const subject = entity ? ` for ${entity.schema.fullname}` : "";
      const at = entity ? definitionOf(entity).at : locate([]);
      throw userError(error, `${who()} failed${subject}`, { at });
    }
  }

  let done = 0;
  for (const [entity, kind] of plan.kinds) {
    onProgress?.(`Rendering ${id}`, done++, plan.kinds.size);
    const { name, namespace, fullname } = entity;
    const symbols = entity.kind === "enum" ? entity.symbols : undefined;
    run(kind, { entity, name, namespace, fullname, symbols }, entity);
  }
  if (plan.runsSchema) run("schema", { namespace: shared.namespace ?? "" });
  return files;
}

function filesOf(
  result: unknown,
  filename: string | undefined,
  who: () => string,
): readonly TemplateFile[] {
  if (typeof result === "string") {
    if (filename !== undefined) return [{ path: filename, content: result }];
    throw new SofaError(`${who()} returned a text, but no file name`, {
      hint: 'Return [{ path, content }], or give "filename" a value that depends on no entity.',
    });
  }
  const isFile = (file?: TemplateFile) =>
    typeof file?.path === "string" && typeof file.content === "string";
  if (Array.isArray(result) && result.every(isFile)) return result;
  if (result instanceof Promise) {
    result.catch(() => {});
    throw new SofaError(`${who()} cannot be async`, { hint: "Await at the top of its module." });
  }
  throw new SofaError(`${who()} must return a text, or a list of { path, content }`, {
    hint: result === undefined
      ? 'Is "return" missing? To write no file, return [].'
      : Array.isArray(result) && typeof result[0] === "string"
      ? 'To make one text of these lines, end with .join("\\n").'
      : isFile(result as TemplateFile)
      ? "Put the one file in [ ]."
      : undefined,
  });
}

function pathOf(file: TemplateFile): string {
  const path = tidyPath(file.path);
  if (staysInside(path)) return path;
  throw new SofaError(`The path ${quote(file.path)} is not inside the generator's folder`, {
    hint: 'Set "folder" in the config, and return paths inside it.',
  });
}

/** `code` strips the last line break, which a text file should have. */
function ended(content: string): string {
  return content === "" || content.endsWith("\n") ? content : `${content}\n`;
}
