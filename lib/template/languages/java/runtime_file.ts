import { type JavaFile, JavaImports } from "./imports.ts";

/** The classes that support code uses without an import, and that a user's class may hide. */
export const JAVA_LANG: ReadonlySet<string> = new Set(
  `ArithmeticException AssertionError AutoCloseable Boolean Byte CharSequence Character Class
  ClassCastException ClassLoader Comparable Deprecated Double Enum Error Exception Float
  FunctionalInterface IllegalArgumentException IllegalStateException IndexOutOfBoundsException
  Integer InterruptedException Iterable Long Math NullPointerException Number NumberFormatException
  Object Override ReflectiveOperationException Runnable RuntimeException SafeVarargs Short
  StackOverflowError String StringBuilder SuppressWarnings System Thread Throwable
  UnsupportedOperationException Void`.split(/\s+/),
);

/** Literals and comments are matched whole, so that the words in them stay as they are. */
export const CLASS_NAME_OR_TEXT: RegExp =
  /"[^"\\]*(?:\\.[^"\\]*)*"|'(?:\\.|[^'\\])'|\/\*[^]*?\*\/|\/\/.*|(?<!\w\.)\b[A-Z]\w+/g;

/**
 * The text of a support class in the file's package. `source` is a whole Java file with no package.
 * `renamed` has new names for it, and for the support classes that it calls.
 *
 * ```ts
 * import { javaRuntimeFile } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * const text = javaRuntimeFile("class Box {}", { namespace: "shop" }, { Box: "Box_" });
 * strictEqual(text, "package shop;\n\nclass Box_ {}");
 * ```
 */
export function javaRuntimeFile(
  source: string,
  file: JavaFile,
  renamed: Readonly<Record<string, string>> = {},
): string {
  const neighbours = new JavaImports({ ...file, name: undefined });
  const imports = new Set<string>();
  const body = source.replace(/^import .*\n/gm, (line) => (imports.add(line.trimEnd()), ""))
    .replace(CLASS_NAME_OR_TEXT, (word) => {
      // An import wins over a class of the same package, such as a record named String.
      const isHidden = JAVA_LANG.has(word) && neighbours.use(`java.lang.${word}`) !== word;
      if (isHidden) imports.add(`import java.lang.${word};`);
      return Object.hasOwn(renamed, word) ? renamed[word] : word;
    });
  const text = `${[...imports].sort().join("\n")}\n\n${body.trim()}`.trimStart();
  return new JavaImports({ namespace: file.namespace }).file(text);
}
