/** How to reach a schema registry, and what to load from it. Other stores take no options. */
export interface CatalogOptions {
  /**
   * Basic authentication, or a bearer token. A function is asked before each request, so it can
   * renew the token. A user name and password may also be in the URL.
   */
  readonly auth?:
    | { readonly username: string; readonly password: string }
    | { readonly token: string | (() => string | Promise<string>) };
  /** Further headers of each request. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The milliseconds that one attempt of a request may take. 10,000 by default. */
  readonly timeout?: number;
  /**
   * How often a request is tried again after no answer, a 408 or a 5xx. 3 by default. If it is
   * given, it also limits the pauses in a row for a 429, which otherwise go on for two minutes.
   */
  readonly retries?: number;
  /** The subject that schemas are added to, such as `"orders-value"`. By default the full name. */
  readonly subject?: string | ((fullName: string) => string);
  /**
   * The subjects to load: names in which `*` stands for any text and a leading `!` leaves out, or a
   * test. By default all. A program that only reads needs none: `[]`.
   */
  readonly subjects?: readonly string[] | ((subject: string) => boolean);
}
