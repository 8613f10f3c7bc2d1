/**
 * The text inside a doc comment, as Avro's own tools give it: without the stars that start all its
 * lines, or else without the indent that all lines after the first share.
 */
export function docText(inside: string): string {
  const lines = inside.trim().split(/\r\n?|\n/);
  const bare = lines.map((line) => line.trimStart());
  const stars = ["**", "*"].find((stars) => bare.every((line) => line.startsWith(stars)));
  if (stars) return bare.map((line) => line.slice(stars.length).replace(/^\s/, "")).join("\n");
  if (lines.length === 1) return lines[0];

  const [first, ...rest] = lines;
  let indent = rest[0].length - bare[1].length;
  for (const line of rest) {
    let shared = 0;
    while (shared < indent && line[shared] === rest[0][shared]) shared++;
    indent = shared;
  }
  return [first, ...rest.map((line) => line.slice(indent))].join("\n");
}
