import assert from "node:assert/strict";
import { SoutError, SoutTemplate } from "../../lib/sout/mod.ts";
import { Random } from "../support/random.ts";

/** Runs a check on random delimiters, with text in which they are frequent. */
function forAll(seed, check) {
  const random = new Random(seed);
  for (let run = 0; run < 3000; run++) {
    const delimiters = random.shuffle([..."<|>\\{}]^-$. \n😀😁é"]).slice(0, 4);
    const [open, separator, close, escape] = delimiters;
    const pieces = random.array(
      0,
      10,
      () => random.bool() ? random.pick(delimiters) : random.text(2),
    );
    const escaped = (text) =>
      [...text].map((each) => delimiters.includes(each) ? escape + each : each).join("");
    check(pieces.join(""), { open, separator, close, escape }, escaped);
  }
}

Deno.test("any text, escaped, renders as itself, alone and as a part", () => {
  forAll(1, (text, config, escaped) => {
    assert.equal(new SoutTemplate(escaped(text), config).render(null), text);
    const nesting = config.open + config.separator + escaped(text) + config.close;
    assert.equal(new SoutTemplate(nesting, config).render(true), text);
  });
});

Deno.test("any text, escaped, reaches a nameRenderer as a name", () => {
  forAll(2, (text, config, escaped) => {
    const source = config.open + escaped(text) + config.close;
    const template = new SoutTemplate(source, { ...config, nameRenderer: (name) => name });
    assert.equal(template.render(null), text);
  });
});

Deno.test("any text either parses, or gives an error that points at an open or a close", () => {
  const outcomes = { parsed: 0, refused: 0 };
  forAll(3, (text, config) => {
    try {
      new SoutTemplate(text, config);
      outcomes.parsed++;
    } catch (error) {
      assert.ok(error instanceof SoutError, error);
      assert.ok(error.message.startsWith(`${error.line}:${error.column}: `));
      // A delimiter that is itself half of a line break has no column to check.
      if (text.includes("\r\n") && [config.open, config.close].includes("\n")) return;
      const line = text.split(/(?<=\n|\r(?!\n))/)[error.line - 1];
      const [found] = line.slice(error.column - 1);
      assert.ok(found === config.open || found === config.close, JSON.stringify({ text, config }));
      outcomes.refused++;
    }
  });
  assert.ok(outcomes.parsed > 500 && outcomes.refused > 500, JSON.stringify(outcomes));
});

Deno.test("a random template renders the text built along with it, as a string and in pieces", () => {
  const random = new Random(4);
  const word = () => random.text(3, [..."ab \n😀"]);
  /** Gives a template, and a function that says what it must render in a model. */
  function build(depth) {
    const text = word();
    if (depth === 0) return [`${text}<id>`, (model) => text + model.id];
    const [[a, first], [b, second], [c, third], [d, fourth]] = random.array(
      4,
      4,
      () => build(depth - 1),
    );
    const loop = (list, main, between) =>
      list.map((item, index) => (index ? between(item) : "") + main(item)).join("");
    return random.pick([
      [`<on|${a}|${b}>${text}`, (model) => (model.on ? first : second)(model) + text],
      [`<one|${a}>`, (model) => first(model.one)],
      [`<list|${a}|${b}>`, (model) => loop(model.list, first, second)],
      [
        `<list|${a}|${b}|${c}|${d}>`,
        (model) =>
          model.list.length ? first(model) + loop(model.list, second, third) + fourth(model) : "",
      ],
    ]);
  }
  const data = (depth) => ({
    id: random.text(3),
    on: random.bool(),
    ...(depth > 0 && { one: data(depth - 1), list: random.array(0, 3, () => data(depth - 1)) }),
  });
  for (let run = 0; run < 300; run++) {
    const [source, expected] = build(3);
    const model = data(3);
    const template = new SoutTemplate(source);
    const pieces = [];
    template.render(model, { write: (text) => pieces.push(text) });
    assert.equal(template.render(model), expected(model), source);
    assert.equal(pieces.join(""), expected(model), source);
  }
});
