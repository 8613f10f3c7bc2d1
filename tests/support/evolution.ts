// Versions of a schema in few words, and what generators say of them.

import { generate } from "@sofa/cli";
import type { Project } from "./project.ts";

/** Fields from `"login:name name"`: each word is a field's name, and then its aliases. */
export const fieldsFrom = (text: string) =>
  text.split(" ").filter(Boolean).map((word) => {
    const [name, ...aliases] = word.split(":");
    return { name, aliases };
  });

/** A record with an id, and such fields. Each is a string with the default `"-"`. */
export const strings = (text: string, name = "t.A", rest = {}) => ({
  type: "record",
  name,
  fields: [
    { name: "id", type: "long" },
    ...fieldsFrom(text).map((field) => ({ ...field, type: "string", default: "-" })),
  ],
  ...rest,
});

/** Generates from one version, and gives the warnings: `"serde t.A.login lost"`, or their words. */
export async function impactsOf(project: Project, schemas, generators) {
  const found = [];
  project.write({ "a.avsc": schemas });
  await generate({ schemas: ["a.avsc"], generators }, {
    basePath: project.dir,
    onWarning({ impact, message }) {
      const place = [impact?.type, impact?.field].filter(Boolean).join(".");
      found.push(impact ? `${impact.store} ${place} ${impact.effect}` : message);
    },
  });
  return found;
}
