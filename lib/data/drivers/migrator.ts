// What a driver does for `sofa migrate`, and what all drivers share of that.

import type { Source, Span } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import type { Altered } from "../../tables/changes/change.ts";
import { DatabaseError } from "./database_error.ts";
import { type OwnPart, type Token, tokensOf, wordOf } from "./sql_tokens.ts";

/** What a script calls while it runs. */
export interface Bookkeeper {
  /** Enters the file in the history. It is called in the file's transaction, if that has one. */
  record(): Promise<void>;
  warn(message: string, hint?: string): void;
}

/** Runs a migration's file, whole or not at all. */
export type Script = (bookkeeper: Bookkeeper) => Promise<void>;

/** Runs migrations on one connection. */
export interface Migrator {
  /** Whether a statement finds a table of this name. */
  has(table: string): Promise<boolean>;
  /** Keeps other runs waiting meanwhile, where a script's own transaction does not. */
  exclusively<T>(work: () => Promise<T>, onWait: () => void): Promise<T>;
  /**
   * Reads a file and runs nothing yet. It refuses one that could not be run whole. `altered` are
   * the tables that it changes, if SOFA wrote it.
   */
  read(source: Source, altered?: readonly Altered[]): Script;
}

/** A statement of a file. */
export interface Statement {
  readonly sql: string;
  readonly at: Span;
  /** Its first tokens. */
  readonly tokens: readonly Token[];
  /** Those as {@link wordOf} gives them, with spaces between. */
  readonly words: string;
}

/** How a dialect's statements are told apart. */
export interface Grammar {
  readonly ownPart: OwnPart;
  /** Whether this token opens a body of statements, given the words of the statement before it. */
  opensBody(word: string, previous: string, start: readonly Token[]): boolean;
}

const KEPT_TOKENS = 64;

/** The statements of a file. A semicolon ends one, unless it is in brackets or in a body. */
export function statementsOf(source: Source, { ownPart, opensBody }: Grammar): Statement[] {
  const statements: Statement[] = [];
  let tokens: Token[] = [];
  let [depth, inBody, previous, end] = [0, false, "", 0];
  function close(): void {
    if (tokens.length === 0) return;
    const offset = tokens[0].start;
    const [sql, words] = [source.text.slice(offset, end), tokens.map(wordOf).join(" ")];
    statements.push({ sql, at: { source, offset, length: sql.length }, tokens, words });
    tokens = [];
  }
  for (const token of tokensOf(source.text, ownPart)) {
    const word = wordOf(token);
    if (word === ";" && depth <= 0 && !inBody) close();
    else {
      depth += Number(word === "(") - Number(word === ")");
      // The END of a CASE never follows a semicolon, and an empty body has none.
      if (inBody) inBody = word !== "END" || !/^(;|ATOMIC)$/.test(previous);
      else inBody = opensBody(word, previous, tokens);
      if (tokens.length < KEPT_TOKENS) tokens.push(token);
      end = token.end;
    }
    previous = word;
  }
  close();
  return statements;
}

/** The statements without the file's own `BEGIN` and `COMMIT`, as all run in one transaction. */
export function withoutTransactions(statements: readonly Statement[]): Statement[] {
  let open: Statement | undefined;
  const rest = statements.filter((statement) => {
    const { words, at } = statement;
    if (/^(ABORT|ROLLBACK(?!.* TO )|(PREPARE TRANSACTION|COMMIT PREPARED) ')/.test(words)) {
      fail("A migration cannot give up its transaction", {
        at,
        hint: "SOFA commits each file as a whole. To undo a part of one, use a SAVEPOINT.",
      });
    }
    if (/^(BEGIN|START TRANSACTION)( [A-Z, ]*)?$/.test(words)) open = checked(statement);
    else if (/^(COMMIT|END)( (WORK|TRANSACTION))?( AND( NO)? CHAIN)?$/.test(words)) {
      open = undefined;
    } else if (/^(BEGIN|COMMIT|END)\b/.test(words)) checked(statement);
    else return true;
    return false;
  });
  if (!open) return rest;
  fail("This transaction is never committed", {
    at: open.at,
    hint: "The file may be cut short. If it is whole, end it with COMMIT.",
  });
}

const BEGIN = new RegExp(
  "^(BEGIN|START)( (WORK|TRANSACTION|DEFERRED|IMMEDIATE|EXCLUSIVE|ISOLATION LEVEL|SERIALIZABLE|" +
    "REPEATABLE READ|READ (COMMITTED|UNCOMMITTED|WRITE)|NOT|DEFERRABLE|,))*$",
);

/** With its semicolon missing, a `BEGIN` or `COMMIT` would take the next statement away with it. */
function checked(statement: Statement): Statement {
  if (BEGIN.test(statement.words)) return statement;
  fail("Cannot read this statement", {
    at: statement.at,
    hint: "Is a semicolon missing after it?",
  });
}

/** The error of a statement, at its place in the file. */
export class StatementError extends DatabaseError {
  readonly at: Span;

  constructor({ message, failure, hint, offset }: DatabaseError, { at }: Statement) {
    super(message, { failure, hint });
    this.at = offset === undefined ? at : { ...at, offset: at.offset + offset, length: 1 };
  }
}

/** Runs a statement, or `work` for it, so that an error has its place. */
export async function atStatement(
  statement: Statement,
  work: () => Promise<unknown>,
): Promise<void> {
  try {
    await work();
  } catch (error) {
    throw error instanceof DatabaseError ? new StatementError(error, statement) : error;
  }
}
