/** Documentation as `///` lines. flatc copies them into code, where they have to stay comments. */
export function comment(text: string | undefined): string[] {
  if (!text?.trim()) return [];
  return text.trim().split(/\r\n?|[\n\u0085\u2028\u2029]/).map((line) =>
    `/// ${line}`
      .replace(/\p{Cc}/gu, " ")
      .trimEnd()
      .replace(/\*(?=\/)|\/(?=\*)/g, "$& ")
      // flatc fills in its own output as a template, and aborts at a name that it does not know.
      .replace(/\{(?=\{)/g, "{ ")
      .replace(/\\(?=u|$)/g, "&#92;")
      .replace(/@(?=deprecated)/g, "&#64;")
  );
}
