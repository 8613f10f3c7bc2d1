import type { Source, Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { headerSchema, isContainer } from "./container_header.ts";
import { decodeText } from "./decode_text.ts";
import { documentsOf } from "./json_documents.ts";
import type { StringNode } from "./json_node.ts";
import { parseJson } from "./parse_json.ts";
import { displayPath, readBytes } from "./read_source.ts";
import type { SchemaDocument } from "./resolve.ts";

/** What a file holds, in whichever format. */
export interface SchemaFile {
  readonly documents: readonly SchemaDocument[];
  /** The paths of the files that it imports, as it spells them. */
  readonly imports: readonly StringNode[];
}

const SPACE_OR_COMMENT = /\s+|\/\/.*|\/\*[^]*?\*\//y;
const IDL_START = /^(?:@|(?:protocol|namespace|schema|import|record|error|enum|fixed)[\s/`])/;

/** The text of a schema file, which for a container file is the schema in its header. */
export function readSchemaText(path: string, at: Span | undefined, report: Report): Source {
  const shown = displayPath(path);
  const bytes = readBytes(path, at, hasHeader);
  const text = isContainer(bytes) ? headerSchema(bytes) : bytes;
  if (typeof text !== "string") return decodeText(text, shown, report);
  return fail(`The header of the container file ${shown} is ${text}`, {
    at,
    hint: "Copy the file again, in full and not as text.",
  });
}

function hasHeader(start: Uint8Array): boolean {
  return isContainer(start) && headerSchema(start) !== "cut short";
}

/** Whether a text is IDL. Only where it starts like neither IDL nor JSON does its name decide. */
export function isIdl({ path, text }: Source): boolean {
  let offset = SPACE_OR_COMMENT.lastIndex = 0;
  while (SPACE_OR_COMMENT.test(text)) offset = SPACE_OR_COMMENT.lastIndex;
  // A file with nothing in it is a failed export, and is refused as empty JSON is.
  if (offset === text.length && text.trim() === "") return false;
  const start = text.slice(offset, offset + 10);
  return !/^[{["]/.test(start) && (IDL_START.test(start) || /\.avdl$/i.test(path));
}

/** Parses a schema, a list of schemas, a protocol or a registry's reply. */
export function parseJsonFile(source: Source): SchemaFile {
  return { documents: documentsOf(parseJson(source)), imports: [] };
}
