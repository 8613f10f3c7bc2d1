const ERRORS = `Arithmetic Assertion Attribute BlockingIO BrokenPipe Buffer ChildProcess Connection
  ConnectionAborted ConnectionRefused ConnectionReset EOF Environment FileExists FileNotFound
  FloatingPoint IO Import ImportCycle Indentation Index Interrupted IsADirectory Key Lookup Memory
  ModuleNotFound Name NotADirectory NotImplemented OS Overflow Permission ProcessLookup
  PythonFinalization Recursion Reference Runtime Syntax System Tab Timeout Type UnboundLocal Unicode
  UnicodeDecode UnicodeEncode UnicodeTranslate Value Windows ZeroDivision`;

const WARNINGS = `Bytes Deprecation Encoding Future Import PendingDeprecation Resource Runtime
  Syntax Unicode User`;

const OTHERS = `BaseException BaseExceptionGroup Ellipsis Exception ExceptionGroup GeneratorExit
  KeyboardInterrupt NotImplemented StopAsyncIteration StopIteration SystemExit Warning abs aiter
  all anext any ascii bin bool breakpoint bytearray bytes callable chr classmethod compile complex
  copyright credits delattr dict dir divmod ellipsis enumerate eval exec exit filter float format
  frozendict frozenset function getattr globals hasattr hash help hex id input int isinstance
  issubclass iter len license list locals map max memoryview min next object oct open ord pow
  print property quit range repr reversed round sentinel set setattr slice sorted staticmethod str
  sum super tuple type vars zip`;

/**
 * The names of Python's builtins. Until a module has defined such a name itself, mypy takes it for
 * the builtin, even in an annotation.
 */
export const BUILTINS: ReadonlySet<string> = new Set([
  ...ERRORS.split(/\s+/).map((name) => `${name}Error`),
  ...WARNINGS.split(/\s+/).map((name) => `${name}Warning`),
  ...OTHERS.split(/\s+/),
]);
