// Output paths have / between their parts on every system, and start at the config's folder.

import { posix } from "node:path";

const ODD = /\\|\/\/|(?:^|\/)\.\.?(?:\/|$)|\/$|^$/;

/** A path in its one spelling: `/` for `\`, and no `.`, `..` or empty part that can go. */
export function tidyPath(path: string): string {
  if (!ODD.test(path)) return path;
  return posix.normalize(path.replaceAll("\\", "/")).replace(/(?<=.)\/$/, "");
}

/** Joins tidy paths. */
export function joinPath(folder: string, inside: string): string {
  return folder === "." ? inside : folder === "/" ? `/${inside}` : `${folder}/${inside}`;
}

/** Whether a tidy path names something inside the folder that it starts at. */
export function staysInside(path: string): boolean {
  return !/^(?:\.\.?(?:\/|$)|\/|[A-Za-z]:)|\p{Cc}/u.test(path);
}
