import { messageOf } from "../../../diagnostics/sofa_error.ts";
import { quote } from "../../../diagnostics/suggest.ts";
import { type Altered, renamesOf } from "../../../tables/changes/change.ts";
import { Statements } from "../../../tables/dialects/statements.ts";
import { sqlite } from "../../../tables/dialects/sqlite/mod.ts";
import { indexName } from "../../../tables/view/indexes.ts";
import type { Statement } from "../migrator.ts";
import { tokensOf } from "../sql_tokens.ts";
import type { LiveIndex } from "../structure.ts";
import { type Additions, additionsOf, columnsIn, withAdditions } from "./additions.ts";
import { tableOf } from "./inspector.ts";
import { type Attached, attachedTo, indexesOf } from "./pragmas.ts";
import type { Session } from "./session.ts";
import { fold, ownPart } from "./tokens.ts";

type Kept = Attached & { readonly table: string; readonly index?: LiveIndex };

// The statements of a released migration never change, so they are known by their text.
const COPY = '"sofa__copy"';
const RENAME = `ALTER TABLE ${COPY} RENAME TO "`;
const COLUMN_COUNT = 'INSERT INTO "sofa__lost" SELECT max(count(*)';

/**
 * SOFA's migrations change a table by copying it, and know nothing of the columns, checks,
 * indexes, triggers and views that a user added. This runs a file's statements so that those stay.
 */
export class Copies {
  /** What could not be made again, and its statement. */
  readonly warnings: (readonly [message: string, hint: string])[] = [];
  readonly #session: Session;
  /** The names of the tables that are still to be copied, in order. */
  readonly #waiting: string[];
  readonly #dropped: Set<string>;
  readonly #altered: readonly Altered[];
  readonly #kept: Kept[] = [];
  /** The user's columns in the copy that is being made. */
  #own: Additions["columns"] = [];

  constructor(session: Session, statements: readonly Statement[], altered: readonly Altered[]) {
    this.#session = session;
    this.#altered = altered;
    this.#waiting = statements.filter(({ sql }) => sql.startsWith(RENAME)).map(lastName);
    this.#dropped = new Set(
      statements.filter(({ words }) => /^DROP (INDEX|TRIGGER) /.test(words)).map(lastName).map(
        fold,
      ),
    );
  }

  /** Runs the next statement of the file. */
  run(statement: Statement): void {
    this.#session.database.exec(this.#waiting.length > 0 ? this.#adapt(statement) : statement.sql);
  }

  #adapt({ sql }: Statement): string {
    const [table] = this.#waiting;
    if (sql.startsWith(`CREATE TABLE ${COPY}`)) return this.#extend(sql, table);
    if (sql.startsWith(`INSERT INTO ${COPY} (`)) {
      const names = this.#own.filter(({ computed }) => !computed)
        .map(({ name }) => `${sqlite.identifier(name)}, `).join("");
      return sql.replace("(", (start) => start + names)
        .replace("\n  SELECT ", (start) => start + names);
    }
    if (sql.startsWith(COLUMN_COUNT)) {
      return sql.replace(COLUMN_COUNT, `${COLUMN_COUNT} - ${this.#own.length}`);
    }
    if (sql === `DROP TABLE ${sqlite.identifier(table)}`) this.#remember(table);
    if (!sql.startsWith(RENAME)) return sql;
    this.#waiting.shift();
    // A view of the table that was just dropped would stop the rename.
    return `PRAGMA legacy_alter_table = ON; ${sql}; PRAGMA legacy_alter_table = OFF`;
  }

  #extend(create: string, table: string): string {
    const { old, change } = this.#altered.find(({ name }) => name === table) ?? {};
    this.#own = [];
    if (!old || !change) return create;
    const live = tableOf(this.#session, table);
    const renamed = renamesOf(change.columns);
    const ours = new Map([...old.columns].map(([name, state]) => [renamed(name), state]));
    // A column that goes has this name by now if another one takes its own.
    for (const { name } of live.columns) {
      if (name.startsWith("sofa__dropped_")) ours.set(name, { from: "#owner", type: "" });
    }
    const { columns, constraints } = additionsOf(this.#session, live, ours);
    const declared = new Set(columnsIn(create));
    const gone = [...ours.keys()].map(fold).filter((name) => !declared.has(name));
    const stays = (constraint: string): boolean => {
      const isGone = tokensOf(constraint, ownPart)
        .some(({ kind, value }) => kind !== "text" && gone.includes(fold(value)));
      if (isGone) this.#warn(`A constraint of ${quote(table)}`, constraint);
      return !isGone;
    };
    this.#own = columns.filter(({ name }) => !declared.has(fold(name)));
    return withAdditions(create, { columns: this.#own, constraints: constraints.filter(stays) });
  }

  #warn(subject: string, sql: string): void {
    this.warnings.push([`${subject} went with its column`, `It was: ${sql}`]);
  }

  /** Makes again what went with the old tables, unless the file has made or dropped it. */
  restore(): void {
    for (const kept of this.#kept) {
      const { table, type, name, sql } = kept;
      if (this.#isSettled(kept)) continue;
      try {
        this.#session.database.exec(sql);
      } catch (error) {
        if (!/no such column/.test(messageOf(error))) throw error;
        this.#warn(`The ${type} ${quote(name)} of ${quote(table)}`, sql);
      }
    }
  }

  #isSettled({ table, name, index }: Kept): boolean {
    const present = attachedTo(this.#session, table).map((each) => fold(each.name));
    if (present.includes(fold(name)) || this.#dropped.has(fold(name))) return true;
    if (!index?.columns.length) return false;
    // In an adopted database it may be one of ours, under another name.
    const { columns, unique } = index;
    return this.#dropped.has(fold(indexName(table, columns, unique))) ||
      indexesOf(this.#session, table).some((other) =>
        other.unique === unique && fold(`${other.columns}`) === fold(`${columns}`)
      );
  }

  #remember(table: string): void {
    const indexes = new Map(indexesOf(this.#session, table).map((index) => [index.name, index]));
    for (const each of attachedTo(this.#session, table)) {
      this.#kept.push({ ...each, table, index: indexes.get(each.name) });
      indexes.delete(each.name);
    }
    // These are a UNIQUE in the table's own statement.
    for (const index of indexes.values()) {
      const name = indexName(table, index.columns, true);
      const out = new Statements(sqlite);
      out.addConstraint(table, { ...index, kind: "idx", name });
      this.#kept.push({ type: "index", name, sql: out.steps[0].sql, table, index });
    }
  }
}

function lastName({ tokens }: Statement): string {
  return tokens.at(-1)!.value;
}
