// Avro IDL, in protocol or schema syntax, becomes the JSON that it stands for. Each node keeps its
// place in the IDL, so names, defaults and all else are checked where JSON schemas are.

import type { Source } from "../../diagnostics/diagnostic.ts";
import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { quote, suggest } from "../../diagnostics/suggest.ts";
import { namespaceOf } from "../attributes.ts";
import type { Entry, JsonNode, StringNode } from "../json_node.ts";
import { splitName } from "../names.ts";
import type { SchemaFile } from "../read_schema_file.ts";
import { type Annotation, attributesOf, readAnnotations } from "./annotations.ts";
import { docText } from "./doc_comment.ts";
import { LOGICAL_KEYWORDS, nodeOf, readType, type WrittenType } from "./field_types.ts";
import { type Token, Tokens } from "./tokens.ts";
import { arrayAt, objectAt, readString, readValue, stringAt } from "./values.ts";

const DEFINITIONS = ["record", "error", "enum", "fixed"];
const IMPORTS = ["idl", "protocol", "schema"];

/** Parses an IDL file. Throws at the first error in its syntax. */
export function parseIdl(source: Source, report: Report): SchemaFile {
  return new Parser(new Tokens(source), report).file();
}

/** What stands before a declaration's keyword. */
interface Lead {
  /** The first token, which holds the doc comment. */
  readonly start: Token;
  readonly annotations: readonly Annotation[];
}

class Parser {
  readonly #tokens: Tokens;
  readonly #report: Report;
  /** Every definition, and every type that a message or the main schema uses. */
  readonly #types: JsonNode[] = [];
  readonly #imports: StringNode[] = [];

  constructor(tokens: Tokens, report: Report) {
    this.#tokens = tokens;
    this.#report = report;
  }

  file(): SchemaFile {
    const lead = this.#lead();
    const namespace = this.#tokens.accept("protocol") ? this.#protocol(lead) : this.#schemas(lead);
    return { documents: this.#types.map((node) => ({ node, namespace })), imports: this.#imports };
  }

  /** Reads the protocol syntax, and gives the namespace. */
  #protocol({ annotations }: Lead): StringNode | undefined {
    const tokens = this.#tokens;
    const name = tokens.name("the protocol's name");
    const given = annotations.findLast(({ key }) => key === "namespace");
    const namespace = namespaceOf(name, given?.value);
    tokens.expect("{");
    while (!tokens.accept("}")) {
      if (tokens.next.kind === "end") tokens.expect("}", "Close the protocol.");
      if (!this.#declaration(this.#lead())) this.#message();
    }
    if (tokens.next.kind !== "end") {
      tokens.unexpected("the end of the file", "A file holds one protocol, and all else is in it.");
    }
    return namespace;
  }

  /** Reads the schema syntax, and gives the namespace. */
  #schemas(first: Lead): StringNode | undefined {
    const tokens = this.#tokens;
    let namespace: StringNode | undefined;
    let lead = first;
    if (lead.annotations.length === 0) {
      if (tokens.accept("namespace")) {
        namespace = namespaceOf(undefined, tokens.name("a namespace"));
        tokens.endStatement();
      }
      if (tokens.accept("schema")) {
        this.#types.push(nodeOf(readType(tokens, this.#report)));
        tokens.endStatement();
      }
      lead = this.#lead();
    }
    for (; tokens.next.kind !== "end" || lead.annotations.length > 0; lead = this.#lead()) {
      if (this.#declaration(lead)) continue;
      const { text } = tokens.next;
      const heads = ["protocol", "namespace", "schema"];
      tokens.unexpected(
        "a definition or an import",
        heads.includes(text)
          ? 'A file starts with one "protocol", or else with "namespace" and then "schema".'
          : suggest(text, [...DEFINITIONS, "import", ...heads])!,
      );
    }
    return namespace;
  }

  #lead(): Lead {
    return { start: this.#tokens.next, annotations: readAnnotations(this.#tokens) };
  }

  /** Reads an import or a definition, if one is next. */
  #declaration(lead: Lead): boolean {
    const tokens = this.#tokens;
    if (DEFINITIONS.includes(tokens.next.text)) this.#types.push(this.#definition(lead));
    else if (lead.annotations.length === 0 && tokens.accept("import")) {
      // Which of the three a file is, its content tells.
      if (!IMPORTS.some((kind) => tokens.accept(kind))) {
        tokens.unexpected('"idl", "protocol" or "schema"', 'Write import idl "common.avdl";');
      }
      this.#imports.push(readString(tokens, "a file's path"));
      tokens.endStatement();
    } else return false;
    return true;
  }

  #definition({ start, annotations }: Lead): JsonNode {
    const tokens = this.#tokens;
    const keyword = tokens.take();
    const kind = keyword.text;
    const name = tokens.name(`the name of the ${kind}`);
    if (LOGICAL_KEYWORDS.has(splitName(name.value).name)) {
      fail(`A type cannot be named ${quote(name.value)}`, {
        at: name,
        hint: "In IDL, that is a logical type.",
      });
    }
    const entries = [
      { key: "type", value: stringAt(keyword, kind) },
      { key: "name", value: name },
      ...docOf(start),
      ...(kind === "enum" ? this.#symbols() : kind === "fixed" ? this.#size() : this.#fields()),
      ...attributesOf(annotations, kind === "enum" ? "enum" : "definition"),
    ];
    return objectAt(tokens.since(keyword), entries);
  }

  #symbols(): Entry[] {
    const tokens = this.#tokens;
    const open = tokens.expect("{");
    const symbols = tokens.list("}", () => {
      // The grammar allows them, but a schema has no place for a symbol's annotations.
      readAnnotations(tokens);
      return tokens.name("a symbol");
    });
    const entries: Entry[] = [{ key: "symbols", value: arrayAt(open, symbols) }];
    if (tokens.accept("=")) {
      entries.push({ key: "default", value: tokens.name("the default symbol, without quotes") });
      tokens.endStatement();
    }
    return entries;
  }

  #size(): Entry[] {
    const tokens = this.#tokens;
    tokens.expect("(", "A fixed type has a size: fixed Hash(16);");
    const value = readValue(tokens);
    tokens.expect(")");
    tokens.endStatement();
    return [{ key: "size", value }];
  }

  #fields(): Entry[] {
    const tokens = this.#tokens;
    const open = tokens.expect("{");
    const fields: JsonNode[] = [];
    while (!tokens.accept("}")) {
      const start = tokens.next;
      if (start.kind === "end") tokens.expect("}", "Close the record.");
      const type = readType(tokens, this.#report);
      do fields.push(this.#variable(type, start)); while (tokens.accept(","));
      if (DEFINITIONS.includes(start.text) && ["{", "("].includes(tokens.next.text)) {
        fail("Invalid IDL: a type cannot be defined inside a record", {
          at: start,
          hint: 'Move it out, or close the record before it with "}".',
        });
      }
      tokens.endStatement();
    }
    return [{ key: "fields", value: arrayAt(open, fields) }];
  }

  /** A field or a parameter, after its type. */
  #variable(type: WrittenType, typeStart: Token): JsonNode {
    const tokens = this.#tokens;
    const { start, annotations } = this.#lead();
    const name = tokens.name("a name");
    const fallback = tokens.accept("=") && readValue(tokens);
    return objectAt(name, [
      { key: "name", value: name },
      { key: "type", value: nodeOf(type, fallback) },
      ...docOf(start.doc === undefined ? typeStart : start),
      ...(fallback ? [{ key: "default", value: fallback }] : []),
      ...attributesOf(annotations, "field"),
    ]);
  }

  /** A message is no type, but the names in it must exist. */
  #message(): void {
    const tokens = this.#tokens;
    const start = tokens.next;
    if (!tokens.accept("void")) this.#types.push(nodeOf(readType(tokens, this.#report)));
    tokens.name("a message's name");
    if (tokens.next.text === "{") {
      fail(`Invalid IDL: ${quote(start.text)} defines no type`, {
        at: start,
        hint: suggest(start.text, DEFINITIONS),
      });
    }
    tokens.expect("(", "Fields belong in a record. Outside of one, this is a message.");
    tokens.list(")", () => {
      const start = tokens.next;
      const type = readType(tokens, this.#report);
      this.#variable(type, start);
      this.#types.push(nodeOf(type));
    });
    if (!tokens.accept("oneway") && tokens.accept("throws")) {
      do this.#types.push(tokens.name("an error's name")); while (tokens.accept(","));
    }
    tokens.endStatement();
  }
}

function docOf(token: Token): Entry[] {
  if (token.doc === undefined) return [];
  return [{ key: "doc", value: stringAt(token, docText(token.doc)) }];
}
