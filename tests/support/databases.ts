// What the tests of live databases share.

import { findDatabase, withConnection } from "../../lib/data/drivers/open.ts";
import { run } from "../../lib/runner/run.ts";
import { openPostgres } from "./postgres.ts";
import { Project } from "./project.ts";

/** A root with an enum, a decimal, a time, a length, a unique column and a list of records. */
export const SHOP = `namespace shop;
enum Status { NEW, PAID }
record Item { string sku; int quantity; }
record Order {
  long id;
  string @sql.unique(true) @sql.length(40) code;
  Status status;
  decimal(9, 2) total;
  timestamp_ms placedAt;
  string? note = null;
  array<Item> items;
}
`;

/** A project of the shop with the sql generator, after its first run. */
export async function shopProject(dialect: string, options = {}) {
  const project = new Project({ "shop.avdl": SHOP });
  await regenerate(project, { dialect, ...options });
  return project;
}

/** Writes the config, with these options of the sql generator and further keys, and generates. */
export async function regenerate(project: Project, options: object, more = "") {
  const generators = JSON.stringify([{ path: "sql", options }]);
  project.write({ "sofa.yaml": `schemas: [shop.avdl]\ngenerators: ${generators}\n${more}` });
  await run({ config: project.path("sofa.yaml"), onWarning() {} });
}

/** An empty database of a dialect, by its URL. `rows` gives each row as its values with `|`. */
export async function emptyDatabase(dialect: string) {
  const home = dialect === "sqlite" ? new Project() : await openPostgres();
  const url = home instanceof Project ? `sqlite:${home.path("shop.db")}` : home.url;
  const using = (work) => withConnection(findDatabase(url), "create", work);
  return {
    url,
    using,
    exec: (sql: string) => using((db) => db.execute(sql)),
    rows: async (sql: string) =>
      (await using((db) => db.query(sql))).map((row) => Object.values(row).join("|")),
    tables: async () => (await using((db) => db.inspector.tables())).map(({ name }) => name),
    [Symbol.asyncDispose]: async () =>
      await (home instanceof Project ? home[Symbol.dispose]() : home[Symbol.asyncDispose]()),
  };
}

/** Two orders, of which the first has two items. */
export const SHOP_ROWS = `
INSERT INTO "order" (id, code, status, total, placed_at) VALUES
  (1, 'a', 'NEW', '12.50', '2024-05-01T10:00:00.000Z'),
  (9007199254740993, 'b', 'PAID', '0.10', '2024-05-02T10:00:00.000Z');
INSERT INTO item (id, order_id, position, sku, quantity) VALUES
  ('00000000-0000-4000-8000-000000000001', 1, 0, 'pen', 2),
  ('00000000-0000-4000-8000-000000000002', 1, 1, 'ink', 3);`;
