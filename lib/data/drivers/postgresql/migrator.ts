import { setTimeout as sleep } from "node:timers/promises";
import type { Source } from "../../../diagnostics/diagnostic.ts";
import { fail } from "../../../diagnostics/sofa_error.ts";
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
import type { Session } from "./session.ts";
import { ownPart } from "./tokens.ts";

const GRAMMAR: Grammar = {
  ownPart,
  opensBody: (word, previous) => word === "ATOMIC" && previous === "BEGIN",
};

/** The key of the advisory lock: "sofa" and "migr" in ASCII. Every version must take the same. */
const LOCK = "1936680545, 1835624306";
const POLL_MS = 200;

/** What PostgreSQL refuses to do in a transaction. */
const ALONE = new RegExp(
  `^(${
    [
      "((CREATE( UNIQUE)?|DROP) INDEX|REINDEX .*|ALTER TABLE .* DETACH PARTITION .*) CONCURRENTLY",
      "REINDEX .*(SCHEMA|DATABASE|SYSTEM)",
      "(CREATE|DROP) (DATABASE|TABLESPACE|SUBSCRIPTION)",
      "ALTER SYSTEM",
      "VACUUM",
    ].join("|")
  })\\b`,
);

/** Runs migrations, each in a transaction and in a session that is as new. */
export function migrator(session: Session): Migrator {
  const isTrue = async (condition: string, values?: unknown[]): Promise<boolean> =>
    (await session.query(`SELECT ${condition} AS yes`, values))[0].yes === "t";
  return {
    has: (table) => isTrue("to_regclass(quote_ident($1)) IS NOT NULL", [table]),
    async exclusively(work, onWait) {
      // A run that waited inside a statement would deadlock with CREATE INDEX CONCURRENTLY.
      for (let turn = 0; !await isTrue(`pg_try_advisory_lock(${LOCK})`); turn++) {
        if (turn === 0) onWait();
        await sleep(POLL_MS);
      }
      try {
        return await work();
      } finally {
        await isTrue(`pg_advisory_unlock(${LOCK})`).catch(() => {});
      }
    },
    read: (source) => scriptOf(session, source),
  };
}

function scriptOf(session: Session, source: Source): Script {
  const all = statementsOf(source, GRAMMAR);
  const psql = all.find(({ words }) => /^(\\|COPY .* FROM STDIN\b)/.test(words));
  if (psql) {
    fail("Only psql can run this", {
      at: psql.at,
      hint:
        "Write plain SQL: no command that starts with \\, and INSERT in place of COPY FROM stdin.",
    });
  }
  const statements = withoutTransactions(all);
  const alone = statements.find(({ words }) => ALONE.test(words));
  if (alone && statements.some((each) => each !== alone && !/^(RE)?SET /.test(each.words))) {
    fail("PostgreSQL cannot run this in a transaction, so its file could be left half applied", {
      at: alone.at,
      hint: "Give this statement a migration of its own.",
    });
  }

  const execute = async (sql: string): Promise<void> => void await session.query(sql);
  async function run(): Promise<void> {
    for (const each of statements) await atStatement(each, () => execute(each.sql));
    // A file may have set another role or search path, as those of pg_dump do.
    await execute(
      "SET CONSTRAINTS ALL IMMEDIATE; RESET SESSION AUTHORIZATION; RESET ROLE; RESET ALL",
    );
    await execute("DISCARD TEMP");
  }
  if (!alone) return ({ record }) => transact(execute, "BEGIN", () => record().then(run));
  return async ({ record }) => {
    // A trial, so that a missing right to the history shows before the statement has run.
    await execute("BEGIN");
    await record().finally(() => execute("ROLLBACK"));
    await dropInvalid(session, alone);
    try {
      await run();
      await transact(execute, "BEGIN", record);
    } catch (error) {
      await dropInvalid(session, alone).catch(() => {});
      if (!(error instanceof DatabaseError) || error.failure !== "lost") throw error;
      throw new DatabaseError(error.message, {
        failure: "lost",
        hint: "Its statement runs outside a transaction, and may have finished unrecorded. " +
          "With IF NOT EXISTS or IF EXISTS in it, it can be run again.",
      });
    }
  };
}

/** A concurrent build that fails leaves its index behind, unusable, and `IF NOT EXISTS` keeps it. */
async function dropInvalid(session: Session, { words, tokens }: Statement): Promise<void> {
  const [start] = /^CREATE( UNIQUE)? INDEX CONCURRENTLY( IF NOT EXISTS)?/.exec(words) ?? [];
  const name = start && tokens[start.split(" ").length];
  if (!name) return;
  const found = await session.query(
    "SELECT indexrelid::regclass AS name FROM pg_index " +
      "WHERE NOT indisvalid AND indexrelid = to_regclass(quote_ident($1))",
    [name.kind === "word" ? name.value.toLowerCase() : name.value],
  );
  for (const { name } of found) await session.query(`DROP INDEX CONCURRENTLY ${name}`);
}
