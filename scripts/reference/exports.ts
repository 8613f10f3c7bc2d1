// The package's exports: `deno doc` finds them and their comments, and TypeScript spells them.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import manifest from "../../deno.json" with { type: "json" };

/** One exported name. */
export interface Export {
  readonly name: string;
  /** The first of the entries that exports it. */
  readonly entry: string;
  /** The file that declares it, from the root. */
  readonly source: string;
  readonly line: number;
  /** Its doc comment, as Markdown. */
  readonly doc: string;
  /** Its declaration with no bodies. Members keep their comments. */
  readonly signature: string;
}

/** What is read of the output of `deno doc --json`. */
interface DenoDoc {
  nodes: Record<string, {
    symbols: {
      name: string;
      declarations: {
        kind: string;
        location: { filename: string; line: number };
        jsDoc?: { doc?: string };
      }[];
    }[];
  }>;
}

/** The exports of the entries, such as `@sofa/cli/data`. What several export is listed once. */
export function exportsOf(entries: readonly string[], root: string): Export[] {
  const paths: Record<string, string> = manifest.exports;
  const base = pathToFileURL(join(root, "/")).href;
  const urls = entries.map((entry) => new URL(paths[entry.replace(manifest.name, ".")], base).href);
  const { nodes }: DenoDoc = JSON.parse(execFileSync(Deno.execPath(), ["doc", "--json", ...urls], {
    cwd: root,
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: Infinity,
  }));

  const declarations = new Map<string, ts.SourceFile>();
  const found = new Map<string, Export>();
  for (const [index, entry] of entries.entries()) {
    for (const { name, declarations: [{ kind, location, jsDoc }] } of nodes[urls[index]].symbols) {
      const source = location.filename.slice(base.length);
      if (kind === "reference" || found.has(`${source} ${name}`)) continue;
      if (!declarations.has(source)) declarations.set(source, declarationsOf(join(root, source)));
      const signature = signatureOf(name, declarations.get(source)!);
      if (!signature) throw new Error(`Cannot find the declaration of ${name} in ${source}`);
      const doc = jsDoc?.doc?.trim() ?? "";
      found.set(`${source} ${name}`, { name, entry, source, line: location.line, doc, signature });
    }
  }
  return [...found.values()];
}

function declarationsOf(path: string): ts.SourceFile {
  const { outputText } = ts.transpileDeclaration(readFileSync(path, "utf8"), { fileName: path });
  return ts.createSourceFile(path, outputText, ts.ScriptTarget.Latest, true);
}

/** A function with overloads has several statements. */
function signatureOf(name: string, file: ts.SourceFile): string {
  const declares = (statement: ts.Statement) =>
    (ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement])
      .some((node) => ts.getNameOfDeclaration(node as ts.Declaration)?.getText() === name);
  return file.statements.filter(declares).map((statement) => statement.getText()).join("\n")
    .replace(/^export (declare )?/gm, "")
    .replace(/^ *(\/\*\*.*\*\/\s*)?(#private|private .*);\n/gm, "");
}
