import type { ConnectionOptions } from "node:tls";
import pg from "pg";
import { isSofaError, messageOf } from "../../../diagnostics/sofa_error.ts";
import type { Row } from "../connection.ts";
import { withoutWarning } from "../without_warning.ts";
import {
  connectionError,
  endsConnection,
  isServerError,
  lostError,
  statementError,
} from "./errors.ts";
import { type Settings, settingsOf, unreadableUrl } from "./settings.ts";

/** The part of `pg`'s client that this folder uses. The library brings no types. */
export interface Client {
  readonly user?: string;
  readonly host: string;
  readonly port: number;
  readonly database?: string;
  connect(): Promise<unknown>;
  query(query: object): Promise<{ rows: unknown[] }>;
  on(event: "error", listener: (error: Error) => void): void;
  end(): Promise<void>;
}

/** `pg`'s own connection, for the files of this folder. */
export interface Session {
  readonly client: Client;
  readonly name: string;
  /** Without values, `sql` may hold several statements, which give no rows. */
  query<R = Row>(sql: string, values?: readonly unknown[]): Promise<R[]>;
  /** Runs `work`, and turns the server's errors and a lost connection into a `DatabaseError`. */
  guard<T>(work: () => Promise<T>, sql?: string): Promise<T>;
}

/** `pg`'s own parsers would round numbers and move times. */
const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** Connects, as `psql` would with this URL. */
export async function openSession(url: string): Promise<Session> {
  const client = await withoutWarning(/^pgpass support/, () => firstToConnect(settingsOf(url)));
  const name = nameOf(client);
  let lost: unknown;
  client.on("error", (error) => lost ??= error);

  async function guard<T>(work: () => Promise<T>, sql?: string): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (isSofaError(error)) throw error;
      if (endsConnection(error)) lost ??= error;
      if (lost) throw lostError(lost, name);
      throw isServerError(error) ? statementError(error, client.user!, sql) : error;
    }
  }
  const query = <R>(text: string, values?: readonly unknown[]): Promise<R[]> =>
    guard(async () => (await client.query({ text, values })).rows as R[] ?? [], text);
  return { client, name, query, guard };
}

async function firstToConnect(settings: Settings): Promise<Client> {
  let failure: unknown;
  for (const ssl of settings.ways) {
    const client = clientOf(settings, ssl);
    // Without a listener, an error between two queries would end the process.
    client.on("error", () => {});
    try {
      await client.connect();
      return client;
    } catch (error) {
      // A server that waits for a password would keep the process alive.
      client.end().catch(() => {});
      const lacksTls = /does not support SSL/.test(messageOf(error));
      const explained = connectionError(error, nameOf(client));
      failure = lacksTls ? failure ?? explained : explained;
      // Only these may go better the other way: pg_hba.conf has lines for each.
      if (!lacksTls && !(isServerError(error) && error.code === "28000")) break;
    }
  }
  throw failure;
}

function clientOf({ ways: _, ...settings }: Settings, ssl: ConnectionOptions | false): Client {
  try {
    const own = { keepAlive: true, keepAliveInitialDelayMillis: 30_000, types: AS_TEXT };
    return new pg.Client({ ...settings, ...own, ssl, fallback_application_name: "sofa" });
  } catch (error) {
    if (error instanceof TypeError || error instanceof URIError) throw unreadableUrl();
    throw connectionError(error, "the database");
  }
}

function nameOf({ user, host, port, database }: Client): string {
  const place = host.includes(":") ? `[${host}]` : host.replaceAll("/", "%2F");
  return `postgres://${user ? `${user}@` : ""}${place}:${port}/${database ?? ""}`;
}
