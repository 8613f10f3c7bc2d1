// SQLite cannot turn foreign keys on or off inside a transaction, while a file may do so between
// its parts. So a file that turns them off runs with them off throughout. Where it wants them on,
// its deletes cascade all the same, and at the end no row may have lost its owner.

import type { Source } from "../../../diagnostics/diagnostic.ts";
import { fail, messageOf } from "../../../diagnostics/sofa_error.ts";
import type { Altered } from "../../../tables/changes/change.ts";
import { DatabaseError } from "../database_error.ts";
import {
  atStatement,
  type Grammar,
  type Migrator,
  type Script,
  type Statement,
  statementsOf,
  withoutTransactions,
} from "../migrator.ts";
import { transact } from "../transaction.ts";
import { Copies } from "./copies.ts";
import { orphansOf, refuseNewOrphans, withCascades } from "./foreign_keys.ts";
import type { Session } from "./session.ts";
import { ownPart } from "./tokens.ts";

const GRAMMAR: Grammar = {
  ownPart,
  opensBody: (word, _, [first, ...rest]) =>
    word === "TRIGGER" && first?.value === "CREATE" &&
    rest.every(({ value }) => /^TEMP(ORARY)?$/.test(value)),
};

/** What SQLite refuses in a transaction. None of it changes a row, so it can follow the commit. */
const UPKEEP = /^(VACUUM|PRAGMA (\S+ \. )?(JOURNAL_MODE|SYNCHRONOUS|WAL_CHECKPOINT))\b/;
/** Each file starts with these, whatever the one before has set. */
const SETTINGS = ["legacy_alter_table", "recursive_triggers", "ignore_check_constraints"]
  .map((name) => `PRAGMA ${name} = OFF;`).join(" ");

/** Runs migrations. Each takes the database's one lock for writing, so no other is needed. */
export function migrator(session: Session): Migrator {
  const find = "SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ? COLLATE NOCASE";
  return {
    has: (table) => session.guard(() => session.prepare(find).all(table).length > 0),
    exclusively: (work) => work(),
    read: (source, altered = []) => scriptOf(session, source, altered),
  };
}

function scriptOf(session: Session, source: Source, altered: readonly Altered[]): Script {
  const all = withoutTransactions(statementsOf(source, GRAMMAR));
  const attach = all.find(({ words }) => /^(ATTACH|DETACH)\b/.test(words));
  if (attach) {
    fail("A migration cannot attach another database", {
      at: attach.at,
      hint: "Its transaction would not cover both. Copy the rows in with a script of your own.",
    });
  }
  const statements = all.filter(({ words }) => !UPKEEP.test(words));
  // Without a journal, a later file that failed could not be undone.
  const upkeep = all.filter(({ words, tokens }) =>
    UPKEEP.test(words) && !tokens.some(({ value }) => /^(off|memory|synchronous)$/i.test(value))
  );
  // With keys on, the DROP of a table that is being copied would delete the rows that it owns.
  const hasKeys = !statements.some((each) =>
    keysSetBy(each) === false || each.words.startsWith("DROP TABLE ")
  );
  const execute = (sql: string): Promise<void> => session.guard(() => session.database.exec(sql));

  return async ({ record, warn }) => {
    await execute(`${SETTINGS} PRAGMA foreign_keys = ${hasKeys ? "ON" : "OFF"}`);
    const copies = new Copies(session, statements, altered);
    await transact(execute, "BEGIN IMMEDIATE", async () => {
      await record();
      const orphans = hasKeys ? undefined : orphansOf(session);
      let wantsKeys = true;
      for (const each of statements) {
        wantsKeys = keysSetBy(each) ?? wantsKeys;
        const run = (): void => copies.run(each);
        const cascades = wantsKeys && !hasKeys && /^(WITH .* )?DELETE\b/.test(each.words);
        await atStatement(
          each,
          () => session.guard(() => cascades ? withCascades(session, run) : run()).catch(explain),
        );
      }
      await session.guard(() => copies.restore());
      if (orphans) refuseNewOrphans(orphans, orphansOf(session));
    });
    for (const [message, hint] of copies.warnings) warn(message, hint);
    for (const { sql } of upkeep) {
      await execute(sql).catch((error) => warn(`${sql} failed: ${messageOf(error)}`));
    }
  };
}

function keysSetBy({ words, tokens }: Statement): boolean | undefined {
  if (!/^PRAGMA (\S+ \. )?FOREIGN_KEYS [=(] /.test(words)) return undefined;
  return /^(on|yes|true|[1-9]\d*)$/i.test(tokens.findLast(({ kind }) => kind !== "sign")!.value);
}

/** The check with which SOFA's migrations stop themselves cannot know that columns are carried. */
function explain(error: unknown): never {
  if (!(error instanceof DatabaseError) || !error.message.endsWith("added by hand")) throw error;
  throw new DatabaseError(error.message, {
    hint: "A column that you added may have the name of a new one. If so, rename yours.",
  });
}
