import type { Source, Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";

const UTF8 = new TextDecoder("utf-8", { fatal: true });
const SAVE_HINT = "Save the file as UTF-8.";

/**
 * The text of a file, in whichever encoding an editor saved it, with `\n` for each line break.
 * `path` is the file's name in messages.
 */
export function decodeText(bytes: Uint8Array, path: string, report?: Report): Source {
  const sourceOf = (text: string): Source => ({ path, text: tidy(text) });
  const wide = wideEncodingOf(bytes);
  if (wide === "utf-32") fail(`${path} is UTF-32, or no text at all`, { hint: SAVE_HINT });
  try {
    return sourceOf((wide ? new TextDecoder(wide, { fatal: true }) : UTF8).decode(bytes));
  } catch {
    // What is wrong is worked out below.
  }

  const lenient = sourceOf(new TextDecoder(wide ?? "utf-8").decode(bytes));
  const at = first(lenient, /\ufffd/);
  if (wide) fail("This is no valid UTF-16: the file may be cut short", { at, hint: SAVE_HINT });
  if (bytes.includes(0)) {
    fail(`${path} is no text file`, { hint: "If it is compressed or an archive, unpack it." });
  }
  const hasByteOrderMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const legacy = sourceOf(new TextDecoder("windows-1252").decode(bytes));
  // Western words hold few accents in a row, and Windows-1252 leaves five bytes undefined.
  const isForeign = /[^\0-\x7f\xa0]{4}|[\x80-\x9f]/.test(legacy.text);
  if (hasByteOrderMark || isForeign || /[^\0-\x7f\ufffd]/.test(lenient.text)) {
    fail("This is not UTF-8, and the file is not Windows-1252 either", {
      at,
      hint: "It is in another code page, or mixes two encodings. Save all of it as UTF-8.",
    });
  }
  report?.warn("This file is not UTF-8, so it is read as Windows-1252", {
    at: first(legacy, /[^\0-\x7f]/),
    hint: "If this character is not the one you meant, save the file as UTF-8.",
  });
  return legacy;
}

/** Without a byte order mark, zero bytes tell: every format here starts with ASCII. */
export function wideEncodingOf(bytes: Uint8Array): "utf-16le" | "utf-16be" | "utf-32" | undefined {
  if (bytes.length < 2) return undefined;
  const [a, b, c, d] = [bytes[0], bytes[1], bytes[2], bytes[3]];
  if (a === 0 && b === 0) return "utf-32";
  if ((a === 0xff && b === 0xfe) || b === 0) return c === 0 && d === 0 ? "utf-32" : "utf-16le";
  return (a === 0xfe && b === 0xff) || a === 0 ? "utf-16be" : undefined;
}

/** A second byte order mark comes of converting a file twice, and Ctrl-Z ends a file in DOS. */
function tidy(text: string): string {
  const bare = text.slice(text[0] === "\ufeff" ? 1 : 0, text.endsWith("\x1a") ? -1 : undefined);
  return bare.includes("\r") ? bare.replace(/\r\r\n|\r\n?/g, "\n") : bare;
}

function first(source: Source, pattern: RegExp): Span {
  return { source, offset: Math.max(0, source.text.search(pattern)), length: 1 };
}
