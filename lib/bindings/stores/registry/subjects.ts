// Subjects and their contexts. A subject outside the default context is written `:.context:name`.

import { SofaError } from "../../../diagnostics/sofa_error.ts";
import type { CatalogOptions } from "../../options.ts";

/** The context of a subject that names none. */
export const DEFAULT_CONTEXT = ".";

const QUALIFIER = /^:(\.[^:]*):/;

/** The context that a subject names, or else `around`. */
export function contextOf(subject: string, around: string = DEFAULT_CONTEXT): string {
  const named = QUALIFIER.exec(subject)?.[1] ?? DEFAULT_CONTEXT;
  return named === DEFAULT_CONTEXT ? around : named;
}

/** A subject as the registry lists it. One that names no context is in `around`. */
export function qualified(subject: string, around: string): string {
  const context = contextOf(subject, around);
  return (context === DEFAULT_CONTEXT ? "" : `:${context}:`) + bare(subject);
}

/** A subject without its context. */
export function bare(subject: string): string {
  return subject.replace(QUALIFIER, "");
}

/** A URL takes `.` and `..` for steps of a path, even when they are escaped. */
export function isAddressable(subject: string): boolean {
  return !/^\.{0,2}$/.test(subject);
}

/** A test for a name in which `*` stands for any text. It takes a subject of any context. */
export function matcherOf(pattern: string): (subject: string) => boolean {
  const source = bare(pattern).replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*");
  const test = new RegExp(`^${source}$`, "s");
  return (subject) => test.test(bare(subject));
}

/** The subjects that a catalog loads. */
export interface Selection {
  /** The one context, since an id means another schema in each. */
  readonly context: string;
  /** Texts, with no context, of which each selected subject starts with one. */
  readonly prefixes: readonly string[];
  /** The subjects that are named in full, with their context. */
  readonly named: ReadonlySet<string>;
  /** Whether there are no others, so that the registry need not list its subjects. */
  readonly isClosed: boolean;
  /** Whether a subject is selected, given that it is in the context. */
  has(subject: string): boolean;
}

/** More searches than this cost more requests than one wider search. */
const MOST_PREFIXES = 10;

/** What the options select. `inUrl` is the context that the registry's URL names. */
export function selectionOf(options: CatalogOptions, inUrl: string | undefined): Selection {
  const { subject, subjects = ["*"] } = options;
  const patterns = typeof subjects === "function" ? ["*"] : [subjects].flat();
  const wanted = patterns.filter((pattern) => !pattern.startsWith("!"));
  const unwanted = patterns.filter((each) => each.startsWith("!")).map((each) => each.slice(1));
  if (wanted.length === 0 && unwanted.length > 0) wanted.push("*");

  // A name with no context is in the default one, unless the URL says otherwise. `*` fits any.
  const own = typeof subject === "string" ? [subject] : [];
  const said = [...own, ...wanted.filter((each) => each !== "*")];
  const contexts = new Set([...inUrl ? [inUrl] : [], ...said.map((s) => contextOf(s, inUrl))]);
  if (contexts.size > 1) throw severalContexts([...contexts]);
  const [context = DEFAULT_CONTEXT] = contexts;

  const starts = [...new Set(wanted.map((pattern) => bare(pattern).split("*")[0]))];
  const prefixes = starts.filter((a) => !starts.some((b) => a !== b && a.startsWith(b)));
  const literal = wanted.filter((pattern) => !pattern.includes("*"));
  const [taken, left] = [wanted.map(matcherOf), unwanted.map(matcherOf)];
  return {
    context,
    prefixes: prefixes.length > MOST_PREFIXES ? [""] : prefixes,
    named: new Set(literal.map((name) => qualified(name, context))),
    isClosed: literal.length === wanted.length,
    has: typeof subjects === "function"
      ? (name) => subjects(name) || (name !== bare(name) && subjects(bare(name)))
      : (name) => taken.some((test) => test(name)) && !left.some((test) => test(name)),
  };
}

/** The error for a catalog that would span contexts. */
export function severalContexts(contexts: readonly string[]): SofaError {
  const names = contexts.map((each) => each === DEFAULT_CONTEXT ? "the default one" : each);
  return new SofaError(`A catalog has one context, and these are several: ${names.join(", ")}`, {
    hint: "An id means another schema in each. Open each by itself, as <URL>/contexts/<context>.",
  });
}
