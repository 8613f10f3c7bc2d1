// The one place that knows what a password or a token looks like in a text.

/** A character of a word. No secret runs past a bare quote, so redacted JSON is still JSON. */
const LETTER = String.raw`(?:[^\s"\\]|\\[^\sn])`;
const SECRET_NAME = "(?:password|passwd|pwd|secret|token|api[-_.]?key|user[-_.]info)";

/** What follows a scheme, up to the next one. Taken for a path, a URL has lost a slash. */
const URL_REST = new RegExp(
  String.raw`(?<=([a-z]{2,12}):\/\/?)(?!\/)(?:(?!:\/\/)${LETTER}){1,8000}`,
  "gi",
);
/** `user:password@host`, where the scheme was forgotten. */
const BARE_LOGIN = new RegExp(
  String.raw`(?<![\w.%+-])(?!(?:npm|jsr|mailto|github|file):)(?=[\w.%+-]{1,200}:[^/])` +
    String.raw`([\w.%+-]+:(?:(?!:\/)${LETTER}){1,500})(?<!\/)@(?=[\w[])`,
  "dg",
);
/** A login whose password, as people paste it, holds a space or one of the `others`. */
const looseLogin = (others: string) =>
  new RegExp(
    String.raw`:\/\/([^\s/:@"[]{0,200}:(?!\d+(?![\w@]))(?:[^\n"\\@]|\\[^n]${others}){1,200})@`,
    "dg",
  );
const [LOOSE_LOGIN, LOOSE_LOGIN_IN_FILE] = ["", '|"'].map(looseLogin);
const PARAMETER = new RegExp(
  String.raw`${SECRET_NAME}=(?![=>]|\$\{|\{\{)('[^'"\n]{0,500}'|(?:(?!&)${LETTER}){1,8000})`,
  "dgi",
);
/** A flag that a secret follows, as in a hook's command. In prose, it has a word in front. */
const FLAG = String.raw`(?<![\w-])(?<!(?:option|flag|use|with) )--[\w.-]{0,40}${SECRET_NAME} +`;
const AFTER_FLAG = new RegExp(
  String.raw`${FLAG}(?![-$<>|&;]|\{\{|\\?"\$)('[^'"\n]{0,500}'|${LETTER}{1,8000})`,
  "dgi",
);
/** A value in double quotes. One that starts with punctuation is what follows the end of a string. */
const QUOTED = new RegExp(
  String
    .raw`(?:${SECRET_NAME}=|${FLAG})\\?"(?![\s,:;+)}\]$]|\{\{)((?:[^"\\\n]|\\[^"\n]){1,500})\\?"`,
  "dgi",
);
/** curl's `-u user:password`. Docker's has numbers. */
const USER_FLAG = new RegExp(
  String.raw`(?<![\w-])(?:-u|--user)[ =](?:\\?"|')?[\w.@%+-]{1,200}:(?!\$|\{\{|\d+(?!\S))` +
    String.raw`((?:[^\s"'\\]|\\[^\sn"]){1,500})`,
  "dg",
);
const HEADER = /authorization["']?[:=] ?["']?(?:bearer|basic) ([\w.~+/=-]+)/dgi;
/** `password: …` is a secret in a config, while in a message it names a field. */
const SETTING = new RegExp(
  String.raw`(?<![\w.])\w{0,40}${SECRET_NAME}["']?: *("[^"]*"|'[^']*'|[^\s{[][^,}]*)`,
  "dgi",
);

type Range = readonly [start: number, end: number];

/**
 * A text without the passwords and tokens of its URLs, parameters and headers. `known` are further
 * secrets, for a text that may hold them bare, such as a server's answer.
 */
export function redact(text: string, known: readonly string[] = []): string {
  const ranges = secretsIn(text);
  for (const secret of known.filter(Boolean)) {
    for (let at = text.indexOf(secret); at >= 0; at = text.indexOf(secret, at + secret.length)) {
      ranges.push([at, at + secret.length]);
    }
  }
  return masked(text, ranges, () => 3);
}

/** A line of a file with a star for each character of a secret, so that its columns stay true. */
export function redactLine(line: string, file: string): string {
  const isConfig = /\.ya?ml$|(?:sofa|config)[\w.-]*\.(?:jsonc?|[jt]s)$/i.test(file);
  const inConfig = isConfig ? [SETTING, LOOSE_LOGIN_IN_FILE] : [];
  const ranges = [...secretsIn(line), ...inConfig.flatMap((each) => groupsOf(each, line))];
  return masked(line, ranges, (length) => length);
}

function secretsIn(text: string): Range[] {
  const ranges = [PARAMETER, AFTER_FLAG, QUOTED, USER_FLAG, HEADER]
    .flatMap((pattern) => groupsOf(pattern, text));
  if (!text.includes("@")) return ranges;
  let outsideUrls = "";
  for (const { 0: rest, 1: scheme, index } of text.matchAll(URL_REST)) {
    const length = loginLength(scheme, rest);
    if (length > 0) ranges.push([index, index + length]);
    outsideUrls += text.slice(outsideUrls.length, index) + " ".repeat(rest.length);
  }
  outsideUrls += text.slice(outsideUrls.length);
  return ranges.concat(groupsOf(LOOSE_LOGIN, text), groupsOf(BARE_LOGIN, outsideUrls));
}

/** How much of what follows a URL's scheme is credentials. */
function loginLength(scheme: string, rest: string): number {
  const [authority] = rest.split(/[/?#]/, 1);
  // On the web a name alone is a token. A database's user is no secret.
  if (/^[^:]*(?:@[^:]*:\d+)?$/.test(authority)) {
    return /^https?$/i.test(scheme) ? authority.lastIndexOf("@") : 0;
  }
  // A password that was not escaped may hold any of / ? # @, so it ends at the last @.
  const isModule = /^[^@]*:\d+\/(?:[^@]*\/@|@|[^@]*@\d+(?:\.\d+){0,2}(?:\/|$))/.test(rest);
  return isModule ? 0 : rest.lastIndexOf("@");
}

function groupsOf(pattern: RegExp, text: string): Range[] {
  return Array.from(text.matchAll(pattern), (match) => match.indices![1]!);
}

function masked(text: string, ranges: Range[], stars: (length: number) => number): string {
  const merged: [number, number][] = [];
  for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
    // A diagnostic in a JSON report has been here before, and keeps its columns and its quotes.
    if (/^\*+(?:\\"[,}\]]*)?$/.test(text.slice(start, end))) continue;
    const last = merged.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  const parts = merged.map(([start, end], at) =>
    text.slice(merged[at - 1]?.[1], start) + "*".repeat(stars(end - start))
  );
  return parts.join("") + text.slice(merged.at(-1)?.[1]);
}
