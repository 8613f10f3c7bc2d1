// What the changes do to one generator's tables, and which losses its migrations were allowed.

import { quote } from "../../diagnostics/suggest.ts";
import { migrationsIn } from "../../runner/output/migration_files.ts";
import type { Plan } from "../../runner/render/plan.ts";
import type { Change } from "../../tables/changes/change.ts";
import { tableEffects } from "../../tables/migrations/effects.ts";
import type { MigrationOptions } from "../../tables/migrations/history.ts";
import { droppedBy, replayed, touchedBy } from "../../tables/migrations/transplant.ts";
import { tables } from "../../tables/view/tables.ts";
import type { Table } from "../../tables/view/types.ts";
import type { Finding } from "./finding.ts";

type Entry = Change & { readonly name: string; readonly draft?: true };

/** A generator on both sides. */
export interface Sides {
  readonly plan: Plan;
  readonly oldPlan: Plan;
  /** Its states in the two lock files. */
  readonly state: unknown;
  readonly oldState: unknown;
  /** Whether a run would refuse to go on from today's lock file. */
  readonly isRefused: boolean;
  /** Whether old Avro values must stay readable. */
  readonly keepsValues: boolean;
}

/** The findings for the tables of a generator. */
export function tableFindings(sides: Sides): Finding[] {
  const { plan, oldPlan, state, oldState, isRefused, keepsValues } = sides;
  const { dialect, allow = [] } = plan.generator.options as MigrationOptions;
  const { id } = plan.generator;
  const { change, risks, differences } = tableEffects(viewOf(oldPlan), viewOf(plan), dialect);
  const [known, all] = [oldState, state].map((it) => (migrationsIn(it) ?? []) as readonly Entry[]);
  const released = known.filter(({ draft }) => !draft);
  const goesOn = released.every(({ name }, index) => all[index]?.name === name);
  const own = goesOn ? all.slice(Math.max(1, released.length)) : [];
  const [touched, dropped] = [touchedBy, droppedBy].map((it) => new Set(own.flatMap(it)));
  // A migration that is written was allowed, and the entry in "allow" is removed after that.
  const isSettled = known.length > 0 && all.length > 0 && goesOn && !isRefused;
  const isAllowed = (subject: string) =>
    isSettled || touched.has(subject) || allow.includes(subject) || allow.includes("*");
  const renamed = new Set(own.flatMap(renamedBy));

  const store = { store: "tables", generator: id };
  const losses = risks.filter(({ subject }) => dropped.has(subject) || !renamed.has(subject));
  const listed = new Set(risks.map(({ subject }) => subject));
  return [
    ...(change ? stepsOf(change, listed).map((step) => ({ ...store, ...step })) : []),
    ...losses.map(({ subject, type, field, reason, advice }): Finding => ({
      ...{ ...store, type, field, effect: "lost", message: reason },
      ...isAllowed(subject) ? { verdict: "allowed" } : {
        hint: `${advice}\nTo go ahead, add ${quote(subject)} to "allow" of ${quote(id)}.`,
        verdict: "break",
      },
    })),
    ...dropsOnTheWay(released, own, listed).map((loss) => ({ ...store, ...loss })),
    ...differences.map(({ type, field, effect, reason, advice }): Finding => ({
      ...{ ...store, type, field, effect, message: reason, hint: advice },
      verdict: effect !== "differs" && keepsValues ? "break" : "ok",
    })),
  ];
}

function viewOf({ model, entities }: Plan): Table[] {
  const chosen = new Set(entities);
  return tables(model).filter(({ record }) => chosen.has(record));
}

/** The tables and columns that a migration gives other names, by their old ones. */
function renamedBy({ tables }: Change): string[] {
  return Object.entries(tables).flatMap(([table, { was = table, columns }]) => [
    ...(was === table ? [] : [was]),
    ...Object.entries(columns)
      .flatMap(([column, { was = column }]) => was === column ? [] : [`${table}.${was}`]),
  ]);
}

type Step = Omit<Finding, "store">;

function stepsOf({ tables }: Change, harmed: ReadonlySet<string>): Step[] {
  return Object.entries(tables).flatMap(([table, { was, record: type, columns }]): Step[] => {
    const step = (
      message: string,
      field?: string,
    ) => ({ type, field, message, verdict: "ok" } as const);
    if (was === undefined) return [step(`creates the table ${quote(table)}`)];
    const steps = Object.entries(columns).filter(([name]) => !harmed.has(`${table}.${name}`))
      .map(([name, { was, from }]) => {
        const column = `${quote(name)} of ${quote(table)}`;
        const message = was === undefined
          ? `adds the column ${quote(name)} to ${quote(table)}`
          : was === name
          ? `alters the column ${column}, and keeps its data`
          : `renames the column ${quote(was)} to ${column}, and keeps its data`;
        return step(message, from.startsWith("#") ? undefined : from.replace(/\?$/, ""));
      });
    const renaming = step(`renames the table ${quote(was)} to ${quote(table)}, and keeps its rows`);
    return was === table ? steps : [renaming, ...steps];
  });
}

/** What a branch drops and then adds again looks the same in the schemas, and is lost all the same. */
function dropsOnTheWay(released: readonly Entry[], own: readonly Entry[], listed: Set<string>) {
  if (own.length === 0) return [];
  const { tables } = replayed(released);
  return own.flatMap((entry): Step[] => {
    const columns = Object.entries(entry.tables).flatMap(([table, { was = table, drop = [] }]) =>
      drop.map((column) => ({ table: was, column, subject: `${table}.${column}` }))
    );
    const whole = (entry.drop ?? []).map((table) => ({ table, column: undefined, subject: table }));
    return [...whole, ...columns].flatMap(({ table, column, subject }): Step[] => {
      const old = tables.get(table);
      const from = column && old?.columns.get(column)?.from;
      if (!old || listed.has(subject) || (column && (!from || from.startsWith("#")))) return [];
      const message = `${entry.name} drops ${quote(subject)} with its data`;
      return [{ type: old.head.record, field: from, effect: "lost", message, verdict: "allowed" }];
    });
  });
}
