import {
  type Entity,
  type RecordEntity,
  type SchemaContext,
  SofaError,
  type Table,
  tables,
  type Type,
  typeLabel,
} from "@sofa/cli/template";
import { link, text } from "./markdown.ts";
import type { DocsOptions } from "./options.ts";

/** What the pages know of each other. */
interface Site {
  readonly pages: ReadonlySet<Entity>;
  readonly users: ReadonlyMap<Entity, readonly RecordEntity[]>;
  readonly tables: ReadonlyMap<Entity, Table>;
}

type Context = SchemaContext<DocsOptions>;

const sites = new WeakMap<Context["model"], Site>();

/** Looks at the whole model once, not once for each page. */
export function siteOf(context: Context): Site {
  const { model, entities } = context;
  let site = sites.get(model);
  if (!site) {
    const pages = new Set(entities);
    const users = new Map(model.entities.map((entity) => [entity, [] as RecordEntity[]]));
    for (const entity of model.entities) {
      if (entity.kind === "record") {
        entity.dependencies.forEach((it) => users.get(it)!.push(entity));
      }
    }
    const shown = tablesToDraw(context);
    const own = shown.filter(({ record }) => pages.has(record));
    sites.set(model, site = { pages, users, tables: new Map(own.map((it) => [it.record, it])) });
  }
  return site;
}

/** Schemas that can have no tables are still drawn as messages, unless only tables are wanted. */
function tablesToDraw({ model, options: { shape }, warn }: Context): readonly Table[] {
  try {
    return shape === "messages" ? [] : tables(model);
  } catch (error) {
    if (shape || !(error instanceof SofaError)) throw error;
    const [{ message, hint = "" }] = error.diagnostics;
    warn(`No tables are drawn: ${message}`, `${hint} Or set the option "shape: messages".`.trim());
    return [];
  }
}

/** A link to an entity's page, or its bare name if it has none. */
export function mention(entity: Entity, context: Context, label = entity.name): string {
  if (!siteOf(context).pages.has(entity)) return text(label);
  return link(label, context.folder, entity.folder, entity.filename);
}

/** A type, with links to the named types in it. */
export function linkedType(type: Type, context: Context): string {
  const links: string[] = [];
  // A placeholder keeps the links from being escaped with the rest.
  const label = typeLabel(type, (entity) => (links.push(mention(entity, context)), "@"));
  return text(label).replaceAll("@", () => links.shift()!);
}
