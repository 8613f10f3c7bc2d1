// What a URL and the PG* variables say of a connection. `pg` reads most of it. TLS is settled
// here, since `pg` 8 gives `sslmode` other meanings than `psql` does, and warns of that.

import { readFileSync } from "node:fs";
import process from "node:process";
import type { ConnectionOptions } from "node:tls";
import { codeOf, SofaError } from "../../../diagnostics/sofa_error.ts";
import { quote } from "../../../diagnostics/suggest.ts";

/** How to reach a server. */
export interface Settings {
  /** The URL without what it says of TLS. */
  readonly connectionString: string;
  /** The ways to connect, in the order to try them. `false` is without TLS. */
  readonly ways: readonly (ConnectionOptions | false)[];
  readonly connectionTimeoutMillis: number;
}

const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];
/** What `pg` and JDBC take for `ssl`, and one more `sslmode` of `pg`. */
const OTHER_MODES = new Map([
  ["true", "verify-full"],
  ["1", "verify-full"],
  ["false", "disable"],
  ["0", "disable"],
  ["no-verify", "require"],
]);
const IN_SCHEMA = "For a schema, write options=-c%20search_path%3D<name>.";
/** Other drivers have these. `pg` would pass over them, and so work on the wrong tables. */
const UNKNOWN = new Map([
  ["dbname", "Put the database's name after the host, as in postgres://host/name."],
  ["hostaddr", "Put the address in place of the host."],
  ["service", "Put the service's host, user and database in the URL."],
  ["schema", IN_SCHEMA],
  ["currentSchema", IN_SCHEMA],
  ["search_path", IN_SCHEMA],
]);
const TIMEOUT_SECONDS = 15;

/** Reads a URL. No error of it shows the URL, which may hold a password anywhere. */
export function settingsOf(url: string): Settings {
  const [, address, query = ""] = /^([^?]*)(?:\?([^]*))?$/.exec(url)!;
  const parameters = new URLSearchParams(query);
  // With a / ? or # in a password, its first part would be taken for a host, and shown.
  if (/#/.test(url) || /:\/\/[^/]*\/.*@/.test(address) || /(^|&)[^=&]*@/.test(query)) {
    throw unreadableUrl();
  }
  for (const [name, hint] of UNKNOWN) {
    const value = parameters.get(name);
    if (value === null || (hint === IN_SCHEMA && value === "public")) continue;
    throw new SofaError(`The database's URL cannot have the parameter ${quote(name)}`, { hint });
  }
  function take(name: string, variable?: string): string | undefined {
    const value = parameters.get(name) || variable && process.env[variable];
    parameters.delete(name);
    return value || undefined;
  }
  function file(name: string): string | undefined {
    const path = take(name, `PG${name.toUpperCase()}`);
    try {
      return path && readFileSync(path, "utf8");
    } catch (error) {
      throw new SofaError(`Cannot read ${path}, which ${name} names (${codeOf(error)})`);
    }
  }

  const ssl = take("ssl");
  const stated = take("sslmode") ?? ssl ?? (process.env.PGSSLMODE || undefined);
  const trustsSystem = (parameters.get("sslrootcert") ?? process.env.PGSSLROOTCERT) === "system";
  if (trustsSystem) take("sslrootcert");
  const mode = OTHER_MODES.get(stated!) ?? stated ?? (trustsSystem ? "verify-full" : "prefer");
  const tls = {
    ca: trustsSystem ? undefined : file("sslrootcert"),
    cert: file("sslcert"),
    key: file("sslkey"),
    passphrase: take("sslpassword"),
  };
  const timeout = Number(take("connect_timeout", "PGCONNECT_TIMEOUT") ?? TIMEOUT_SECONDS);
  if (!(timeout >= 0)) throw new SofaError("connect_timeout must be a number of seconds");
  return {
    connectionString: parameters.size > 0 ? `${address}?${parameters}` : address,
    ways: waysOf(trustsSystem && mode === "require" ? "verify-full" : mode, tls),
    connectionTimeoutMillis: timeout * 1000,
  };
}

/** The error for a URL that does not parse. */
export function unreadableUrl(): SofaError {
  return new SofaError("Cannot read the database's URL", {
    hint: "Its form is postgres://user@host:5432/name. In a password, write / as %2F, ? as %3F, " +
      "# as %23 and % as %25, or give the password in PGPASSWORD.",
  });
}

function waysOf(mode: string, tls: ConnectionOptions): Settings["ways"] {
  const anyName = { ...tls, checkServerIdentity: () => undefined };
  const encrypted = tls.ca ? anyName : { ...tls, rejectUnauthorized: false };
  switch (mode) {
    case "disable":
      return [false];
    case "allow":
      return [false, encrypted];
    case "prefer":
      return [encrypted, false];
    case "require":
      return [encrypted];
    case "verify-ca":
      if (tls.ca) return [anyName];
      throw new SofaError("sslmode=verify-ca needs the certificate of the authority", {
        hint: "Give its file as sslrootcert, or use sslmode=verify-full.",
      });
    case "verify-full":
      return [tls];
    default:
      throw new SofaError(`Unknown sslmode ${quote(mode)}`, {
        hint: `The modes are ${MODES.join(", ")}.`,
      });
  }
}
