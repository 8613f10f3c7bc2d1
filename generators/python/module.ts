import {
  PythonImports,
  type PythonModule,
  pythonType,
  type SchemaContext,
  type Type,
} from "@sofa/cli/template";
import type { PythonOptions } from "./options.ts";

/** The variables and private methods of generated code, which no type may hide or be hidden by. */
const VARIABLES = `_ _context _definition _read _write at branch cls count data item items key out
  self text value`.split(/\s+/);

/** The width that generated lines keep to where they can. */
const WIDTH = 88;

/** The module of one namespace, while it is written. */
export class Module {
  readonly layout: PythonModule;
  readonly options: PythonOptions;
  readonly warn: SchemaContext["warn"];
  readonly imports: PythonImports;

  constructor(layout: PythonModule, { options, warn }: SchemaContext<PythonOptions>) {
    this.layout = layout;
    this.options = options;
    this.warn = warn;
    this.imports = new PythonImports(layout, VARIABLES);
  }

  /** The name here of the support code. */
  get avro(): string {
    return this.imports.support();
  }

  /** A type as an annotation. */
  type(type: Type): string {
    return pythonType(type, this.imports, this.options);
  }

  /** The names here of some builtins. */
  builtins(...names: readonly string[]): string[] {
    return names.map((name) => this.imports.builtin(name));
  }
}

/** Items between brackets: on one line if they are short, and else each on its own. */
export function list(open: string, items: readonly string[], close: string): string {
  const inline = open + items.join(", ") + close;
  const fits = inline.length <= WIDTH - 16 && !inline.includes("\n");
  return fits || items.length === 0 ? inline : lines(open, items, close);
}

/** Items between brackets, each on its own line. */
export function lines(open: string, items: readonly string[], close: string): string {
  const body = items.map((item) => `    ${item.replaceAll("\n", "\n    ")},\n`).join("");
  return `${open}\n${body}${close}`;
}
