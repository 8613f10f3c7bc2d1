import { Buffer } from "node:buffer";
import { redact } from "../../../diagnostics/redact.ts";
import { messageOf, SofaError } from "../../../diagnostics/sofa_error.ts";
import type { CatalogOptions } from "../../options.ts";
import { sleep, Throttle } from "./throttle.ts";

const CONTENT_TYPE = "application/vnd.schemaregistry.v1+json";
const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 10_000;

/** What to do if something other than a registry answers. */
export const WRONG_URL = "Check the URL: it ends where /subjects would follow.";

const HINTS: Readonly<Record<number, string>> = {
  401: "Check the user name and password, or the token.",
  403: "These credentials lack the permission for it.",
  404: WRONG_URL,
  429: "Its rate limit lets nothing through. Try again later.",
  42205: "The registry or the subject is read-only. Change its mode.",
};

/** Takes credentials out of a text. */
type Hide = (text: string) => string;

/** An answer of the registry that is no success. */
export class RegistryError extends SofaError {
  constructor(message: string, readonly status: number, readonly reason: string, hint?: string) {
    super(message, { hint });
  }
}

/** Whether the registry has refused something to these credentials. */
export function isForbidden(error: unknown): boolean {
  return error instanceof RegistryError && error.status === 403;
}

/** Requests to a schema registry, with authentication, time-outs and retries. */
export class RegistryClient {
  /** The registry's URL, with no credentials. */
  readonly url: string;
  /** The context that the URL ends in, with its leading dot. */
  readonly context?: string;
  readonly #options: CatalogOptions;
  readonly #auth: CatalogOptions["auth"];
  readonly #throttle = new Throttle();

  constructor(location: string, options: CatalogOptions) {
    const url = URL.parse(location);
    // An @ after the host means that a password with / ? or # has spilled out of its place.
    if (!url || /@/.test(url.pathname + url.search + url.hash)) {
      throw new SofaError("The registry's URL is invalid", {
        hint: "Write it as https://host:port/path. In a password, write / as %2F and # as %23.",
      });
    }
    this.url = url.origin + url.pathname.replace(/\/+$/, "");
    const context = /\/contexts\/([^/]+)$/.exec(this.url)?.[1];
    this.context = context && `.${percentDecoded(context).replace(/^:?\.?|:$/g, "")}`;
    this.#options = options;
    const [username, password] = [url.username, url.password].map(percentDecoded);
    this.#auth = options.auth ?? (username || password ? { username, password } : undefined);
  }

  /** The answer to a GET, or `undefined` if there is no such thing. */
  async find<T>(path: string): Promise<T | undefined> {
    try {
      return await this.request<T>(path);
    } catch (error) {
      if (error instanceof RegistryError && error.status === 404) return undefined;
      throw error;
    }
  }

  /** A GET, or with a body a POST. Every request that is made can safely be repeated. */
  request<T>(path: string, body?: object): Promise<T> {
    return this.#throttle.run(() => this.#withRetries(path, body)) as Promise<T>;
  }

  async #withRetries(path: string, body?: object): Promise<unknown> {
    const { retries = 3, timeout = 10_000 } = this.#options;
    const method = body ? "POST" : "GET";
    for (let attempt = 0;;) {
      await this.#throttle.ready();
      const { headers, hide } = await this.#headers();
      let pause = FIRST_PAUSE_MS * 2 ** attempt * (0.5 + Math.random() / 2);
      let failure: SofaError;
      let mayPass = true;
      const signal = AbortSignal.timeout(timeout);
      try {
        // A redirect is not followed, as it would take the headers to another host.
        const init = { method, headers, signal, redirect: "manual" as const };
        const response = await fetch(this.url + path, { ...init, body: JSON.stringify(body) });
        const answer = jsonOrNothing(await response.text());
        const { status } = response;
        if (status !== 429) this.#throttle.passed();
        if (response.ok && answer !== undefined) return answer;
        const asked = retryAfter(response);
        if (status === 429 && this.#throttle.pause(asked, this.#options.retries)) continue;
        failure = this.#refusal(`${method} ${path}`, response, answer, hide);
        mayPass = status === 408 || (status >= 500 && status !== 501);
        pause = asked ?? pause;
      } catch (error) {
        const cause = signal.aborted
          ? `no answer in ${timeout} ms`
          : hide(messageOf((error as Error).cause ?? error));
        failure = new SofaError(`Cannot reach the registry ${this.url}: ${cause}`, {
          hint: "Check the URL, and that the registry is running.",
        });
      }
      if (!(mayPass && attempt++ < retries)) throw failure;
      await sleep(Math.min(pause, LONGEST_PAUSE_MS));
    }
  }

  #refusal(request: string, { status, ok }: Response, answer: unknown, hide: Hide): RegistryError {
    const { error_code: code, message } = (answer ?? {}) as Record<string, unknown>;
    const fallback = ok ? "this is no JSON" : status < 400 ? "a redirect" : "it gave no reason";
    const reason = typeof message === "string" ? hide(message).slice(0, 2000) : fallback;
    const number = typeof code === "number" && code !== status ? `${status} (${code})` : status;
    return new RegistryError(
      `The registry ${this.url} answered ${request} with ${number}: ${reason}`,
      status,
      reason,
      HINTS[code as number] ?? (status < 400 ? WRONG_URL : HINTS[status]),
    );
  }

  /** The headers of a request, and a way to take their secrets out of a message. */
  async #headers(): Promise<{ headers: Headers; hide: Hide }> {
    const auth = this.#auth;
    const given = { ...this.#options.headers };
    const secrets = Object.values(given);
    if (auth && "token" in auth) {
      const token = (typeof auth.token === "function" ? await auth.token() : auth.token).trim();
      given.authorization = `Bearer ${token}`;
      secrets.push(token);
    } else if (auth) {
      const pair = Buffer.from(`${auth.username}:${auth.password}`).toString("base64");
      given.authorization = `Basic ${pair}`;
      secrets.push(pair, auth.password, auth.username);
    }
    const hide: Hide = (text) => redact(text, secrets);
    try {
      const accept = `${CONTENT_TYPE}, application/json`;
      return { headers: new Headers({ accept, "content-type": CONTENT_TYPE, ...given }), hide };
    } catch {
      // The runtime's own message would quote the value.
      throw new SofaError("The registry's token or headers hold a character that HTTP forbids");
    }
  }
}

/** The milliseconds that an answer asks to wait, which it gives as seconds or as a date. */
function retryAfter({ headers }: Response): number | undefined {
  const text = headers.get("retry-after") ?? "";
  const pause = isNaN(Number(text)) ? Date.parse(text) - Date.now() : 1000 * Number(text);
  return pause > 0 ? pause : undefined;
}

function jsonOrNothing(text: string): unknown {
  try {
    return JSON.parse(text) ?? undefined;
  } catch {
    return undefined;
  }
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
