// Users' text stays text: nothing in it becomes Markdown or HTML.

const ENTITIES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;" };

/** Text on one line, also for a cell of a table. */
export function text(plain: string): string {
  return plain.trim().replace(/\s+/g, " ")
    .replace(/[<>&]/g, (mark) => ENTITIES[mark])
    // An underscore inside a word means nothing, and reads better as it is.
    .replace(/[\\`*[\]|~$#{]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/^(\d*)([-+=.)])(?= |$|[-=])/, "$1\\$2");
}

/** The paragraphs of a doc. A line that starts like an item of a list keeps its break. */
export function paragraphs(doc = ""): string[] {
  return doc.split(/\n\s*\n/)
    .map((paragraph) => paragraph.split(/\n(?=\s*(?:[-*+]|\d+[.)]) )/).map(text).join("<br>"))
    .filter(Boolean);
}

/** A name or a value, as code where that is safe. */
export function literal(plain: string): string {
  return /^[^`|\\\p{Cc}]+$/u.test(plain) ? `\`${plain}\`` : text(plain);
}

/** A link from a page in one folder to a file. Both start at the same place. */
export function link(label: string, from: string, folder: string, filename: string): string {
  const [here, there] = [from, folder].map((path) => path.split("/").filter((p) => p !== "."));
  let shared = 0;
  while (shared < here.length && here[shared] === there[shared]) shared++;
  const parts = [...here.slice(shared).fill(".."), ...there.slice(shared), filename];
  const target = parts.map(encodeURIComponent).join("/").replaceAll("(", "%28").replaceAll(
    ")",
    "%29",
  );
  return `[${text(label)}](${target})`;
}

/** A table of cells that are Markdown already, without the columns that have nothing to say. */
export function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return "";
  const used = headings.map((_, column) => rows.some((row) => row[column]));
  const line = (cells: readonly string[]) => `| ${cells.filter((_, i) => used[i]).join(" | ")} |`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("\n");
}

/** Blocks with a blank line between them. Empty ones are left out. */
export function blocks(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}
