// What the tests of `load` and `dump` share.

import { Buffer } from "node:buffer";
import { parseSchema } from "../../lib/bindings/mod.ts";
import { jsonLines } from "../../lib/data/files/write_formats.ts";
import { openSnapshot } from "../../lib/data/messages/snapshot.ts";
import { load, writeRecords } from "../../lib/data/mod.ts";
import { emptyDatabase } from "./databases.ts";
import { Project } from "./project.ts";

/** An empty database, and a folder for the files that go into it. */
export async function loading(dialect: string) {
  const db = await emptyDatabase(dialect);
  const project = new Project();
  const database = db.url;
  return {
    ...db,
    project,
    /** Writes a container file, and gives its path. */
    async file(name: string, schema, records) {
      await writeRecords(project.path(name), parseSchema(schema), records);
      return project.path(name);
    },
    load: (files, options = {}) => load(files, { database, ...options }),
    /** The dump, as lines of plain JSON. */
    async lines(record?: string, options = {}) {
      const { blocks, close } = await openSnapshot(record, { database, ...options });
      let text = "";
      try {
        for await (const chunk of jsonLines(blocks)) text += Buffer.from(chunk);
      } finally {
        await close();
      }
      return text.split("\n").slice(0, -1);
    },
    async messages(record?: string, options = {}) {
      return (await this.lines(record, options)).map((line) => JSON.parse(line));
    },
    async [Symbol.asyncDispose]() {
      project[Symbol.dispose]();
      await db[Symbol.asyncDispose]();
    },
  };
}
