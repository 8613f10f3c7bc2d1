/**
 * sout against Handlebars and Mustache, on the same output and with no HTML escaping in any.
 *
 *     deno run -A bench/sout.ts
 *     bun bench/sout.ts
 */
import assert from "node:assert/strict";
import Handlebars from "handlebars";
import Mustache from "mustache";
import { SoutTemplate } from "../lib/sout/mod.ts";
import { compare, type Contenders } from "./harness.ts";

interface Case {
  model: object;
  sout: string;
  handlebars: string;
  mustache: string;
}

/** Mustache has no separators, so each element says whether it is the last. */
function list(length: number, make: (index: number) => object): object[] {
  return Array.from({ length }, (_, index) => ({ ...make(index), last: index === length - 1 }));
}

const cases: Record<string, Case> = {
  "one line": {
    model: { name: "Ann", count: 3 },
    sout: "Hello <name>, you have <count> messages.",
    handlebars: "Hello {{name}}, you have {{count}} messages.",
    mustache: "Hello {{&name}}, you have {{&count}} messages.",
  },
  "paths and conditions": {
    model: { paid: false, customer: { name: "Bo", address: { city: "Oslo", zip: "0150" } } },
    sout: "<customer.name>, <customer.address|<zip> <city>>: <paid|thanks|please pay>",
    handlebars: "{{customer.name}}, {{#with customer.address}}{{zip}} {{city}}{{/with}}: " +
      "{{#if paid}}thanks{{else}}please pay{{/if}}",
    mustache: "{{&customer.name}}, {{#customer.address}}{{&zip}} {{&city}}{{/customer.address}}: " +
      "{{#paid}}thanks{{/paid}}{{^paid}}please pay{{/paid}}",
  },
  "1,000 rows": {
    model: { rows: list(1000, (id) => ({ id, name: `Item ${id}`, price: id * 1.25 })) },
    sout: "<rows|<id>,<name>,<price>\n>.",
    handlebars: "{{#each rows}}{{id}},{{name}},{{price}}\n{{/each}}.",
    mustache: "{{#rows}}{{&id}},{{&name}},{{&price}}\n{{/rows}}.",
  },
  "50 classes of 20 fields": {
    model: {
      classes: list(50, (index) => ({
        name: `Record${index}`,
        fields: list(20, (n) => ({ name: `f${n}`, type: { name: "String" }, nullable: n % 3 > 0 })),
      })),
    },
    sout: "<classes|record <name>(<fields|<nullable|@Nullable ><type.name> <name>|, >);\n>.",
    handlebars: "{{#each classes}}record {{name}}({{#each fields}}{{#if nullable}}@Nullable " +
      "{{/if}}{{type.name}} {{name}}{{#unless last}}, {{/unless}}{{/each}});\n{{/each}}.",
    mustache: "{{#classes}}record {{&name}}({{#fields}}{{#nullable}}@Nullable {{/nullable}}" +
      "{{&type.name}} {{&name}}{{^last}}, {{/last}}{{/fields}});\n{{/classes}}.",
  },
};

function contenders({ model, ...sources }: Case): Contenders {
  const sout = new SoutTemplate(sources.sout);
  // What a build step would write to a file, with the options that make it fastest.
  const options = { noEscape: true, knownHelpersOnly: true, data: false };
  const compiled = Handlebars.precompile(sources.handlebars, options);
  const handlebars = Handlebars.template(new Function(`return ${compiled}`)());
  const writer = new Mustache.Writer();
  const tokens = writer.parse(sources.mustache);
  const renderers = {
    sout: () => sout.render(model),
    Handlebars: () => handlebars(model),
    Mustache: () => writer.renderTokens(tokens, new Mustache.Context(model)),
  };
  return Object.fromEntries(
    Object.entries(renderers).map(([name, render]) => {
      assert.equal(render(), renderers.sout(), `${name} must render the same text`);
      // Engines join strings lazily. Searching the result makes each pay for the join.
      return [name, () => render().indexOf("\0")];
    }),
  );
}

await compare(
  "Rendering a parsed template",
  Object.fromEntries(Object.entries(cases).map(([name, each]) => [name, contenders(each)])),
);
