// A comparison for people, and for programs.

import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { type Paint, printable } from "../../diagnostics/format.ts";
import type { SchemaChange } from "../../evolution/compare_versions.ts";
import { count } from "../terminal.ts";
import type { Comparison, Request } from "./compare.ts";
import type { Finding } from "./finding.ts";

const JSON_FORMAT = 1;
const MARKS = { ok: "green", note: "yellow", allowed: "yellow", BREAK: "red" } as const;

/** Whether nothing breaks. */
export function passes({ findings }: Comparison): boolean {
  return findings.every(({ verdict }) => verdict !== "break");
}

/** What `--json` prints. There is no comparison after an error. */
export function jsonOf(
  request: Request,
  comparison: Comparison | undefined,
  diagnostics: readonly Diagnostic[],
): object {
  const { commit, isNew, changes = [], findings = [] } = comparison ?? {};
  return {
    format: JSON_FORMAT,
    ok: comparison !== undefined && passes(comparison),
    ...request,
    commit,
    new: isNew,
    changes: changes.map(({ kind, type, field, from, to }) => ({ kind, type, field, from, to })),
    findings,
    diagnostics,
  };
}

/** A paragraph for each type and field, one for the project as a whole, and the result. */
export function textOf({ against }: Request, comparison: Comparison, paint: Paint): string {
  const { isNew, changes, findings } = comparison;
  const changed = Map.groupBy(changes, subjectOf);
  const found = Map.groupBy(findings, subjectOf);
  const subjects = [...new Set([...changed.keys(), ...found.keys()])].filter(Boolean).sort();
  const paragraph = (subject: string, heading: string) =>
    [paint("bold", printable(heading)), ...linesOf(found.get(subject) ?? [], paint), ""].join("\n");

  const tally = (wanted: Finding["verdict"]) =>
    findings.filter((it) => it.verdict === wanted).length;
  const result = [
    isNew
      ? `The project is new since ${against}`
      : `${count(changes.length, "change")} since ${against}`,
    ...(tally("allowed") > 0 ? [`${tally("allowed")} allowed to lose data`] : []),
    tally("break") > 0 ? paint("red", count(tally("break"), "break")) : "nothing breaks",
  ];
  return [
    ...subjects.map((subject) => {
      const what = changed.get(subject)?.map(changeText).join("; ");
      return paragraph(subject, what ? `${subject}: ${what}` : subject);
    }),
    ...(found.has("") ? [paragraph("", "The project as a whole")] : []),
    result.join(", "),
  ].join("\n");
}

function subjectOf({ type = "", field }: { type?: string; field?: string }): string {
  return field === undefined ? type : `${type}.${field}`;
}

function changeText({ kind, from, to }: SchemaChange): string {
  switch (kind) {
    case "added":
      return `new ${to}`;
    case "removed":
      return "removed";
    case "renamed":
      return `renamed from ${from}`;
    case "retyped":
      return `from ${from} to ${to}`;
    case "default":
      return `default from ${from ?? "none"} to ${to ?? "none"}`;
  }
}

/** A hint that the next finding has too is shown once, after the last. */
function linesOf(findings: readonly Finding[], paint: Paint): string[] {
  return findings.flatMap(({ generator, direction, effect, message, hint, verdict }, index) => {
    const mark = verdict === "break"
      ? "BREAK"
      : verdict === "ok" && (effect ?? hint)
      ? "note"
      : verdict;
    const store = direction ? `Avro, ${direction}` : generator;
    const text = [store, direction && effect, message].filter(Boolean).join(": ");
    const advice = hint === findings[index + 1]?.hint ? [] : hint?.split("\n") ?? [];
    return [
      `  ${paint(MARKS[mark], mark.padEnd(7))}  ${printable(text)}`,
      ...advice.map((line) => " ".repeat(11) + printable(line)),
    ];
  });
}
