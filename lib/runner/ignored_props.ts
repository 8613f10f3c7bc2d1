import { keepIgnoring, mayIgnore } from "../tables/migrations/ignored.ts";
import {
  type MigrationOptions,
  type MigrationState,
  releasedTables,
} from "../tables/migrations/history.ts";
import { migrationsIn } from "./output/migration_files.ts";
import type { Prepared } from "./prepare.ts";
import type { States } from "./render/render_plans.ts";

/**
 * Holds every generator to the tables in a lock file, where those were made with a property ignored.
 * It must come before anything asks for the tables.
 */
export function keepIgnored({ model, plans }: Prepared, states: States): void {
  const migrating = plans.filter(({ generator }) => migrationsIn(states.get(generator.id)));
  if (migrating.length === 0 || !mayIgnore(model)) return;
  const options = migrating.map(({ generator }) => generator.options as MigrationOptions);
  const allow = options.flatMap(({ allow = [] }) => allow);
  for (const [index, { generator }] of migrating.entries()) {
    const released = releasedTables(
      states.get(generator.id) as MigrationState,
      options[index].released,
    );
    keepIgnoring(model, released, allow);
  }
}
