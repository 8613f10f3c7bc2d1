import { codeOf, messageOf } from "../../../diagnostics/sofa_error.ts";
import { DatabaseError } from "../database_error.ts";

/** An error that the server sent. Its code is the SQLSTATE. */
export interface ServerError extends Error {
  readonly code: string;
  readonly severity: string;
  readonly detail?: string;
  readonly hint?: string;
  /** What the server was doing, such as the line of a COPY. */
  readonly where?: string;
  readonly column?: string;
  /** Counted in characters, from 1. */
  readonly position?: string;
}

/** Whether the server sent this error, and not the network or `pg`. */
export function isServerError(error: unknown): error is ServerError {
  return error instanceof Error && "severity" in error;
}

const PASSWORD = "Give the password in the URL, in PGPASSWORD or in ~/.pgpass.";
const ADDRESS = "Check the host and the port, and that the server is running.";

/** By the code and the words of an error: its cause in plainer words, if any, and what to do. */
const CAUSES: readonly (readonly [RegExp, string | undefined, string])[] = [
  [/^28P01/, undefined, `Check the user and the password. ${PASSWORD}`],
  [/password must be a/, "the server asks for a password", PASSWORD],
  [/^28000.*no encryption/, undefined, "The server may want TLS: add sslmode=require to the URL."],
  [/^28000/, undefined, "Check the user in the URL, and the server's pg_hba.conf."],
  [/^3D000/, undefined, "SOFA does not create a database. Make it with CREATE DATABASE."],
  [/^(ECONNREFUSED|ENOENT)/, "nothing listens there", ADDRESS],
  [/^(ENOTFOUND|EAI_AGAIN)/, "the host is unknown", ADDRESS],
  [/^E(HOST|NET)UNREACH/, "the host cannot be reached", ADDRESS],
  [
    /^ETIMEDOUT|timeout expired/,
    "it did not answer in time",
    `${ADDRESS} connect_timeout sets the wait.`,
  ],
  [/--allow-net/, undefined, "Deno needs that permission to reach a server."],
  [/does not support SSL/, "the server has no TLS", "Turn it on there, or set sslmode=disable."],
  [/ALTNAME|NotValidForName/, undefined, "Use the host's name that the server's certificate has."],
  [/certificate/i, undefined, "Give the certificate of the server's authority as sslrootcert."],
];

/** Why no connection came about. */
export function connectionError(error: unknown, name: string): DatabaseError {
  // A host with several addresses fails once for each.
  const first = error instanceof AggregateError ? error.errors[0] : error;
  const said = messageOf(first);
  const [, cause = said, hint = isServerError(first) ? first.hint : ADDRESS] =
    CAUSES.find(([words]) => words.test(`${codeOf(first)} ${said}`)) ?? [];
  return new DatabaseError(`Cannot connect to ${name}: ${cause}`, { hint });
}

/** Whether the server ends the connection with this error. */
export function endsConnection(error: unknown): boolean {
  return isServerError(error) && /^(08|57P0|25P03)/.test(error.code) && error.code !== "08P01";
}

/** The error of a connection that went away. */
export function lostError(cause: unknown, name: string): DatabaseError {
  const why = isServerError(cause) ? `: ${cause.message}` : "";
  return new DatabaseError(`Lost the connection to ${name}${why}`, {
    failure: "lost",
    hint: "The database undoes what was not committed. Run this again when it is back.",
  });
}

/** What the server said of a statement. */
export function statementError(error: ServerError, user: string, sql = ""): DatabaseError {
  const right = error.code === "42501"
    ? `Grant the right to the user ${user}, or connect as the owner.`
    : undefined;
  const before = error.position && Array.from(sql).slice(0, Number(error.position) - 1).join("");
  return new DatabaseError(error.message, {
    hint: [error.detail, error.hint, right].filter(Boolean).join("\n") || undefined,
    offset: sql ? before?.length : undefined,
  });
}
