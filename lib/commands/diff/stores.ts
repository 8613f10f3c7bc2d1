// Asks each generator that has a state what the changes do to its store.

import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { Report } from "../../diagnostics/report.ts";
import type { SchemaChange } from "../../evolution/compare_versions.ts";
import type { Model } from "../../model/types.ts";
import type { Prepared } from "../../runner/prepare.ts";
import type { Plan } from "../../runner/render/plan.ts";
import { nextState, type States } from "../../runner/render/render_plans.ts";
import { gainedClaims, type Ledger, ledgerOf } from "../past/ledger.ts";
import type { Finding } from "./finding.ts";

/** One side of the comparison. */
export interface Side {
  readonly prepared: Prepared;
  readonly states: States;
}

/** What is compared. */
export interface Question {
  readonly ours: Side;
  readonly theirs: Side;
  readonly changes: readonly SchemaChange[];
  /** Whether old Avro values must stay readable. */
  readonly keepsValues: boolean;
}

/** The findings for every store, and the states that a run would leave. */
export async function storeFindings(
  question: Question,
): Promise<{ findings: Finding[]; next: States }> {
  const { ours, theirs, changes, keepsValues } = question;
  const next = new Map(ours.states);
  const findings: Finding[][] = [];
  for (const plan of ours.prepared.plans.filter(({ generator }) => generator.definition.state)) {
    const { id } = plan.generator;
    const state = ours.states.get(id);
    const own = step(ours.prepared, plan, state);
    if (own.state !== undefined) next.set(id, own.state);
    const ledger = ledgerOf(next.get(id));
    const oldPlan = theirs.prepared.plans.find(({ generator }) => generator.id === id);
    const found = (problems: readonly Diagnostic[]) =>
      problems.map((problem) => findingOf(problem, id, ledger, question));
    const errors = own.problems.filter(({ severity }) => severity === "error");
    let oldState = theirs.states.get(id);

    if (ledger?.store === "tables") {
      const isRefused = errors.length > 0;
      const { tableFindings } = await import("./tables.ts");
      const tables = oldPlan
        ? tableFindings({ plan, oldPlan, state, oldState, isRefused, keepsValues })
        : [];
      findings.push(tables, tables.some(({ verdict }) => verdict === "break") ? [] : found(errors));
      // Only the migrations know which rows were filled with a default.
      if (oldState !== undefined && changes.some(({ kind }) => kind === "default")) {
        const { problems } = step(ours.prepared, plan, oldState, {
          allow: ["*"],
          released: undefined,
        });
        const told = new Set(tables.filter(({ effect }) => effect).map(placeOf));
        findings.push(found(problems).filter((it) => it.type && !told.has(placeOf(it))));
      }
      continue;
    }

    oldState ??= oldPlan && step(theirs.prepared, oldPlan, undefined).state;
    const isSameStart = oldState === undefined ||
      JSON.stringify(oldState) === JSON.stringify(state);
    const since = isSameStart ? own : step(ours.prepared, plan, oldState);
    const [old, now] = [oldState, state === undefined ? since.state : next.get(id)].map(ledgerOf);
    if (old && now?.store === "flatbuffers") {
      findings.push(numberFindings(id, old, now, changes, ours.prepared.model));
    }
    findings.push(found(since.problems), since.state === undefined ? [] : found(errors));
  }
  return { findings: findings.flat(), next };
}

function step(prepared: Prepared, plan: Plan, previous: unknown, options?: object) {
  const [warnings, errors] = [new Report(), new Report()];
  const state = errors.attempt(() => nextState(prepared, plan, previous, warnings, options));
  return { state, problems: [...warnings.diagnostics, ...errors.diagnostics] };
}

function placeOf({ type, field }: Finding): string {
  return `${type} ${field}`;
}

function findingOf(
  { severity, message, hint, impact }: Diagnostic,
  generator: string,
  ledger: Ledger | undefined,
  { keepsValues }: Question,
): Finding {
  const { store = ledger?.store ?? "lock", type, field, effect } = impact ?? {};
  // A built-in that release 0.1 ejected gives no impact, and warns only of harm.
  const isHarm = impact ? effect !== "differs" : ledger !== undefined && store !== "tables";
  const breaks = severity === "error" || (isHarm && (store === "flatbuffers" || keepsValues));
  return { store, generator, type, field, effect, message, hint, verdict: breaks ? "break" : "ok" };
}

/** Which numbers of FlatBuffers are new, and what becomes of those of the fields that changed. */
function numberFindings(
  generator: string,
  old: Ledger,
  now: Ledger,
  changes: readonly SchemaChange[],
  model: Model,
): Finding[] {
  const store = { store: "flatbuffers", generator, verdict: "ok" } as const;
  const added = new Set(
    changes.filter((it) => it.kind === "added" && !it.field).map((it) => it.type),
  );
  const gained = gainedClaims(old, now, model).filter(({ type }) => !added.has(type));
  const news = gained.map(({ noun, number, type, names: [name] }): Finding => {
    if (noun === "id") return { ...store, type, field: name, message: `gets the new id ${number}` };
    const [field, branch] = noun === "tag" ? name.split(".") : [undefined, name];
    return { ...store, type, field, message: `${branch} gets the new ${noun} ${number}` };
  });
  const told = new Set(news.map(placeOf));
  const kept = changes.flatMap(({ kind, type, field }): Finding[] => {
    const series = now.types.get(type);
    const finding = (message: string) => ({ ...store, type, field, message });
    if (!series || told.size === told.add(placeOf(finding(""))).size) return [];
    const slot = series.get("")?.findLast(({ names }) => names[0] === field);
    if (field !== undefined && !slot) return [];
    const numbers = slot ? `id ${slot.number}` : "numbers";
    if (kind === "removed") return [finding(`nothing else will get its ${numbers}`)];
    return [finding(added.has(type) ? "gets its first numbers" : `keeps its ${numbers}`)];
  });
  return [...news, ...kept];
}
