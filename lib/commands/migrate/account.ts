// What the command tells: a comparison in words, with what would settle it.

import type { Finding } from "../../data/compare/finding.ts";
import type { Comparison } from "../../data/compare/mod.ts";
import { diagnostic } from "../../diagnostics/diagnostic.ts";
import { printable } from "../../diagnostics/format.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { note, sayData, showDiagnostics } from "../terminal.ts";

const MOST_TABLES = 10;

/** Prints the differences and the notes, and gives the differences. */
export function showFindings({ findings, others }: Comparison): Finding[] {
  const differences = findings.filter(({ severity }) => severity !== "note");
  const notes = findings.filter(({ severity }) => severity === "note").map(({ message }) =>
    message
  );
  if (others.length > 0) {
    const more = others.length > MOST_TABLES ? `, and ${others.length - MOST_TABLES} more` : "";
    const names = others.slice(0, MOST_TABLES).map(quote).join(", ");
    notes.push(`Tables that are not in the schemas: ${names}${more}`);
  }
  for (const each of notes) sayData(printable(`note: ${each}`));
  for (const { message } of differences) sayData(printable(`differs: ${message}`));
  return differences;
}

/** Prints the `props` and the SQL that would settle the differences. */
export async function showAdvice(
  { statements }: Comparison,
  differences: readonly Finding[],
): Promise<void> {
  const props = new Map<string, Record<string, unknown>>();
  for (const [subject, property, value] of differences.flatMap(({ props }) => props ?? [])) {
    props.set(subject, { ...props.get(subject), [property]: value });
  }
  const section = (heading: string, text: string): void => sayData(`\n${heading}\n\n${text}`);
  if (props.size > 0) {
    const lines = [...props].map(([subject, given]) => {
      const pairs = Object.entries(given).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
      return `  ${subject}: { ${pairs.join(", ")} }`;
    });
    const settled = differences.filter(({ props }) => props).length;
    const share = settled < differences.length ? `${settled} of these` : "this";
    section(
      `To settle ${share} in the config, add these props, run "sofa", and try again:`,
      ["props:", ...lines].join("\n"),
    );
    sayData('\nIf "sofa" then asks you to "allow" a change, that concerns only other databases.');
  }
  section(
    `${props.size > 0 ? "Or, to" : "To"} change the database, read this SQL and run it:`,
    (await statements(differences)).join("\n"),
  );
}

/** Prints a warning. */
export function warn(message: string, hint?: string): void {
  showDiagnostics([diagnostic("warning", message, { hint })]);
}

/** Says why nothing happens. */
export function onWait(): void {
  note("Waiting for another run of sofa migrate on this database");
}
