import assert from "node:assert/strict";
import { SoutError, SoutTemplate } from "../../lib/sout/mod.ts";

const render = (text, model, config) => new SoutTemplate(text, config).render(model);
const people = [{ name: "Ann" }, { name: "Bo" }];
const greeting = "<people|Hello |<name>|, |! Welcome to <company>!>";

class Bean {
  #secret = "s";
  get getter() {
    return this.#secret;
  }
  getTitle() {
    return "get";
  }
  isTitle() {
    return "is";
  }
  title() {
    return "method";
  }
  isOpen() {
    return true;
  }
  open() {
    return "method";
  }
  label(prefix = "", _unused) {
    return prefix + this.#secret;
  }
  toString() {
    return "bean";
  }
}

const RENDERS = [
  ["nothing", "", null, ""],
  ["a name and a path", "<a> <b.c.d>", { a: 1, b: { c: { d: "x" } } }, "1 x"],
  ["the model itself", "<>", "me", "me"],
  ["falsy values", "<|[<>]>", [0, "", false, 0n], "[0][][false][0]"],
  ["values as text, not as templates", "<>", "<a|\\>", "<a|\\>"],
  ["an object's own text", "<|<>|,>", [new Bean(), new URL("a:b")], "bean,a:b"],
  ["a boolean's parts", "<t|<x>|n><f|y|<x>><f|y>", { t: true, f: false, x: 1 }, "11"],
  ["an empty name with parts", "<|yes|no>", false, "no"],
  ["any iterable", "<a|<>><b|<>>", { a: new Set([1, 2]), b: Uint8Array.of(3) }, "123"],
  ["a separator, with the next element", "<|<>|(<>)>", [1, 2, 3], "1(2)2(3)3"],
  ["a frame", greeting, { people, company: "Acme" }, "Hello Ann, Bo! Welcome to Acme!"],
  ["no frame without elements", greeting, { people: [] }, ""],
  ["loops in loops", "<|<|<>|,>|;>", [[1, 2], [], [3]], "1,2;;3"],
  ["an object as model", "<a|<b>>", { a: { b: 1 } }, "1"],
  ["a Map as model, not as a loop", "<|<k>>", new Map([["k", 1], ["l", 2]]), "1"],
  ["a Map's key before its property", "<size>", new Map([["size", "L"]]), "L"],
  ["a Map's property", "<size> <values|<>>", new Map([["k", "v"]]), "1 v"],
  ["a function model", "<name> <length>", (name) => name.toUpperCase(), "NAME LENGTH"],
  ["a function model in a property", "<env.a><env|<b>>", { env: (name) => name }, "ab"],
  ["a property before its accessor", "<a>", { a: 1, getA: () => 2 }, "1"],
  ["getters, get, is, then methods", "<getter> <title> <open> <label>", new Bean(), "s get true s"],
  ["a primitive's members", "<length> <toUpperCase>", "ab", "2 AB"],
  ["an index", "<1.name>", people, "Bo"],
  ["an object with no prototype", "<a>", Object.assign(Object.create(null), { a: 1 }), "1"],
  ["own keys", "<constructor><__proto__>", JSON.parse('{"constructor":1,"__proto__":2}'), "12"],
  ["an overridden method", "<toString>", new Bean(), "bean"],
  ["escapes", "\\<\\|\\>\\\\ \\s \\", null, "<|>\\ \\s \\"],
  ["escapes in names and parts", "<a\\|b|\\|\\>>", { "a|b": true }, "|>"],
  ["a separator outside any nesting", "a|<>|b", 1, "a|1|b"],
];
for (const [name, text, model, expected] of RENDERS) {
  Deno.test(`renders ${name}`, () => assert.equal(render(text, model), expected));
}

function failsWith(action, start) {
  assert.throws(action, (error) => {
    assert.ok(error instanceof SoutError, error);
    assert.equal(error.message.slice(0, start.length), start);
    assert.equal(error.message, `${error.line}:${error.column}: ${error.reason}`);
    return true;
  });
}

const INVALID = [
  ["a <b", '1:3: Unclosed name "b"'],
  ["<a|\n <b|x", '2:2: Unclosed nesting "b"'],
  ["<a|<b>", '1:1: Unclosed nesting "a"'],
  ["a\r\nb\rc\n<d>>", '4:4: Stray ">"'],
  ["<a<b>>", '1:3: Found "<" inside the name "a"'],
  ["<|".repeat(100_000), "1:513: Nesting is deeper than the limit of 256"],
  [new Uint8Array(), "1:1: A template must be a string"],
  ["", '1:1: The option "open" must be one character, not "{{"', { open: "{{" }],
  ["", '1:1: The option "escape" must be one character, not ""', { escape: "" }],
  ["", '1:1: The options "open" and "close" are both "<"', { close: "<" }],
  ["", '1:1: Unknown option "opn"', { opn: "{" }],
  ["", '1:1: The option "typeRenderer" must be a function', { typeRenderer: "html" }],
];
for (const [text, start, config] of INVALID) {
  Deno.test(`the constructor refuses: ${start}`, () => {
    failsWith(() => new SoutTemplate(text, config), start);
  });
}

const UNFIT = [
  ["\n <nme>", { name: 1 }, '2:2: Cannot find "nme" in the model. It has "name"'],
  ["<a.b.c>", { a: { b: null } }, '1:1: Cannot find "c" in "a.b", which is null'],
  ["<a|<b>>", { a: [{}], b: 1 }, '1:4: Cannot find "b"'],
  ["<a.>", { a: { get: () => 1 } }, '1:1: Cannot find "" in "a"'],
  ["<name>", () => undefined, '1:1: Cannot find "name" in the model, which is a function'],
  ["<a>", { a: null }, '1:1: Cannot render "a": it is null'],
  ["<a|x>", { a: undefined }, '1:1: Cannot render "a": it is undefined'],
  ["<>", NaN, "1:1: Cannot render the model: it is NaN"],
  ["<>", new Date(NaN), "1:1: Cannot render the model: it is an invalid date"],
  ["<>", {}, "1:1: Cannot render the model: it is an object with no text"],
  ["<>", Object.create(null), "1:1: Cannot render the model: it is an object with no text"],
  ["<>", [1], "1:1: Cannot render the model: it is an array with no text"],
  ["<>", Uint8Array.of(1), "1:1: Cannot render the model: it is an object with no text"],
  ["<>", Promise.resolve(), "1:1: Cannot render the model: it is a promise"],
  ["<>", () => 1, "1:1: Cannot render the model: it is a function"],
  ["<>", Symbol(), "1:1: Cannot render the model: it is a symbol"],
  ["<|a|b|c>", true, "1:1: Wrong number of parts: the model is a boolean"],
  ["<|a|b|c>", [], "1:1: Wrong number of parts: the model is a collection"],
  ["<|a|b|c|d|e>", [], "1:1: Wrong number of parts: the model is a collection"],
  ["<|a|b>", {}, "1:1: Wrong number of parts: the model is an object"],
  ["<|a>", "text", "1:1: Wrong number of parts: the model is a string"],
  ["<>", 1, "1:1: Cannot render the model: nameRenderer returned", { nameRenderer: () => true }],
  ["<>", 1, "1:1: Cannot render the model: typeRenderer returned", { typeRenderer: () => 1 }],
  ["<|>", {}, "1:1: Cannot render the model: iteratorFactory", { iteratorFactory: () => null }],
];
for (const [text, model, start, config] of UNFIT) {
  Deno.test(`rendering ${JSON.stringify(text)} fails: ${start}`, () => {
    const template = new SoutTemplate(text, config);
    failsWith(() => template.render(model), start);
  });
}

Deno.test("what every object inherits is never found", () => {
  for (
    const name of [...Object.getOwnPropertyNames(Object.prototype), "__proto__", "prototypeOf"]
  ) {
    for (const model of [{}, new (class {})(), new Map(), () => undefined]) {
      failsWith(() => render(`<${name}>`, model), `1:1: Cannot find "${name}"`);
    }
  }
  for (const model of ["text", 1, []]) {
    failsWith(() => render("<constructor.name>", model), '1:1: Cannot find "constructor"');
  }
});

Deno.test("256 levels of nesting render", () => {
  assert.equal(render(`${"<|".repeat(256)}<>${">".repeat(256)}`, true), "true");
});

Deno.test("what a model throws becomes the cause of one positioned error", () => {
  const cause = new Error("offline");
  const getB = () => {
    throw cause;
  };
  const message = '1:4: Cannot render "b": offline';
  assert.throws(() => render("<a|<b>>", { a: [{ getB }] }), { message, cause });
});

Deno.test("a loop writes each element before it reads the next, and closes its iterator", () => {
  const events = [];
  function* endless() {
    try {
      for (let n = 0;; n++) {
        events.push("read");
        yield n;
      }
    } finally {
      events.push("closed");
    }
  }
  const full = new Error("full");
  const write = (text) => {
    if (text === "2") throw full;
    events.push(text);
  };
  const template = new SoutTemplate("<|[|<>|,|]>");
  assert.throws(() => template.render(endless(), { write }), (error) => error === full);
  assert.deepEqual(events, ["read", "[", "0", "read", ",", "1", "read", ",", "closed"]);
});

Deno.test("extension points see everything, and may decline", () => {
  const seen = [];
  const config = {
    nameRenderer: (name, { path, parts }) => void seen.push([name, path, parts.length]),
    typeRenderer: (value) => void seen.push(value),
    iteratorFactory: (value) => void seen.push(value),
  };
  assert.equal(render("<a.b|<>|,>", { a: { b: [7] } }, config), "7");
  assert.deepEqual(seen, [["a.b", ["a", "b"], 2], [7], ["", [], 0], 7]);
});

Deno.test("a nameRenderer's value meets parts and the typeRenderer, and its text does not", () => {
  const results = { text: "t", value: { value: "v" }, list: { value: [1] } };
  const config = { nameRenderer: (name) => results[name], typeRenderer: (value) => `(${value})` };
  assert.equal(render("<text><value><list|<>>", null, config), "t(v)(1)");
});

Deno.test("parts render aside, share the scope, and keep their own positions", () => {
  const nameRenderer = (name, { model, parts, scope }) => {
    if (name === "upper") return parts[0].render(model).toUpperCase();
    if (name === "n") return `n${scope.set(name, (scope.get(name) ?? 0) + 1).get(name)}`;
  };
  const template = new SoutTemplate("<n> <upper|<n><a>> <n>", { nameRenderer });
  const pieces = [];
  template.render({ a: "a" }, { write: (text) => pieces.push(text) });
  assert.deepEqual(pieces, ["n1", " ", "N2A", " ", "n3"]);
  assert.equal(template.render({ a: "a" }), "n1 N2A n3");
  failsWith(() => template.render({}), '1:15: Cannot find "a"');
});

Deno.test("lookup falls back to a helper, or names the step that is missing", () => {
  const helpers = new Map([["twice", (text) => text + text]]);
  const nameRenderer = (_, { model, path, lookup }) => ({
    value: path.reduce((value, step) => lookup(value, step, helpers.get(step)), model),
  });
  assert.equal(render("<a.twice.length> <twice>", { a: "x", twice: 1 }, { nameRenderer }), "2 1");
  const start = '1:1: Cannot find "b" in "a.twice", which is a string';
  failsWith(() => render("<a.twice.b>", { a: "x" }, { nameRenderer }), start);
});

Deno.test("an error in an included template gives both positions", () => {
  const inner = new SoutTemplate("\n<a>");
  const config = { nameRenderer: () => inner.render({}) };
  failsWith(() => render(" <x>", null, config), '1:2: Cannot render "x": 2:1: Cannot find "a"');
});

Deno.test("a template that includes itself without end meets a limit", () => {
  const template = new SoutTemplate("<self>", { nameRenderer: () => template.render(null) });
  assert.throws(() => template.render(null), /^SoutError: 1:1: Templates .* limit of 256 levels$/);
  assert.equal(render("<>", 1), "1");
});
