// dax's shell takes one redirect for a command, and people write `> /dev/null 2>&1`.

const TOKEN =
  /'[^']*'|"(?:\\[^]|[^"\\])*"|\\[^]|(?<!\S)#.*|(?:(?<!\S)\d|&)?(?:>[>|&]?|<&?)[ \t]*|&&|\|[|&]?|[^]/g;
const REDIRECT = /^[\d&]?[<>]/;
const END = /^(?:&&|\|[|&]?|[;&\n)]|#.+)$/;
/** What these do to the shell would be lost in brackets. */
const CHANGES_SHELL = /^(?:cd|export|unset|exit|set|shopt)$/;

/** The same command line, in which no command has more than one redirect. */
export function withSingleRedirects(line: string): string {
  if (!/[<>][^]*[<>]/.test(line)) return line;
  const tokens = line.match(TOKEN)!.reverse();
  let text = "";
  while (tokens.length > 0) text += listOf(tokens);
  return text;
}

/** Takes the commands up to a closing bracket from the end of `tokens`. */
function listOf(tokens: string[]): string {
  let text = "";
  let words = [""];
  for (let token; (token = tokens.pop()) !== undefined;) {
    if (END.test(token)) {
      text += commandOf(words) + token;
      if (token === ")") return text;
      words = [""];
    } else if (REDIRECT.test(token)) words.push(token);
    else if (token === " " || token === "\t") words.push(token, "");
    else words[words.length - 1] += token === "(" ? token + listOf(tokens) : token;
  }
  return text + commandOf(words);
}

function commandOf(words: readonly string[]): string {
  const redirects = words.filter((word) => REDIRECT.test(word));
  if (redirects.length < 2 || redirects.some((word) => /[<>&]\s*$/.test(word))) {
    return words.join("");
  }
  const [, lead, command] = /^(\s*(?:!\s+)?)([^]*)$/
    .exec(words.filter((word) => !REDIRECT.test(word)).join("").trimEnd())!;
  if (/^2>&\s*1$/.test(redirects.at(-1)!) && /^1?>>?[^&|]/.test(redirects.at(-2)!)) {
    redirects.splice(-2, 2, redirects.at(-2)!.replace(/^1?/, "&"));
  }
  if (redirects.length > 1 && CHANGES_SHELL.test(command.split(/\s/)[0])) return words.join("");
  // A shell applies redirects from left to right, so the first is the outermost.
  const innermost = `${command} ${redirects.pop()}`;
  return `${lead}${redirects.reduceRight((inner, next) => `(${inner}) ${next}`, innermost)} `;
}
