// The one file outside a driver's folder that knows it.

import type { Dialect } from "../../tables/dialects/list.ts";
import type { Driver } from "./connection.ts";

interface Home {
  /** How the URLs of its databases begin. */
  readonly scheme: RegExp;
  /** Such a URL, for hints. */
  readonly example: string;
  load(): Promise<Driver>;
}

/** The driver of each dialect. */
export const DRIVERS: Readonly<Record<Dialect, Home>> = {
  postgresql: {
    scheme: /^postgres(ql)?:\/\//i,
    example: "postgres://user@host:5432/name",
    load: () => import("./postgresql/mod.ts"),
  },
  sqlite: {
    scheme: /^sqlite:/i,
    example: "sqlite:<path>",
    load: () => import("./sqlite/mod.ts"),
  },
};
