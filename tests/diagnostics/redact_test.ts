import { diagnostic } from "../../lib/diagnostics/diagnostic.ts";
import { formatDiagnostic } from "../../lib/diagnostics/format.ts";
import { redact } from "../../lib/diagnostics/redact.ts";
import { quote } from "../../lib/diagnostics/suggest.ts";
import { deepEqual, doesNotMatch, equal } from "../support/assert.ts";

Deno.test("passwords and tokens are masked, and the rest stays", () => {
  for (
    const [text, expected] of [
      ["at https://ada:s3cret@host/x.", "at https://***@host/x."],
      ["https://s3cret@host:8081", "https://***@host:8081"],
      ["postgres://ada:s3/c?r#e@t@host:5432/db", "postgres://***@host:5432/db"],
      ["postgres://ada:12/s3cret@10.0.0.1/db", "postgres://***@10.0.0.1/db"],
      ["postgres://ada@corp:s3cret@host/db", "postgres://***@host/db"],
      ["postgres://ada:my s3cret@host/db", "postgres://***@host/db"],
      ["postgres://:s3cret@/db", "postgres://***@/db"],
      ["http://a:s3cret@one,http://b:s3cret@two", "http://***@one,http://***@two"],
      ["/work/http:/ada:s3cret@host", "/work/http:/***@host"],
      ['Cannot find "ada:s3cret@host:8081"', 'Cannot find "***@host:8081"'],
      ["jdbc:postgresql://h/d?password=s3cret&a=1", "jdbc:postgresql://h/d?password=***&a=1"],
      ["https://host?access_token=s3cret", "https://host?access_token=***"],
      ["host=h password='s3 cret' user=a", "host=h password=*** user=a"],
      ["PGPASSWORD=s3cret psql", "PGPASSWORD=*** psql"],
      ['PGPASSWORD="s3 cret" psql', 'PGPASSWORD="***" psql'],
      ["liquibase --password s3cret update", "liquibase --password *** update"],
      ["up --db-password 's3 cret' --api-key s3cret", "up --db-password *** --api-key ***"],
      ['up --token "s3 cret" now', 'up --token "***" now'],
      ["curl -u ada:s3cret x", "curl -u ada:*** x"],
      ["curl --user 'ada:s3cret' x", "curl --user 'ada:***' x"],
      ['-H "Authorization: Bearer s3cret"', '-H "Authorization: Bearer ***"'],
    ]
  ) {
    equal(redact(text), expected);
    equal(redact(redact(text)), redact(text));
  }
  equal(redact("Bad s3cret", ["s3cret", ""]), "Bad ***");
});

Deno.test("what only looks like credentials is left alone", () => {
  for (
    const text of [
      "npm:some-generator@1.2 jsr:@sofa/cli@1 npm:@scope/name@2 mailto:ada@example.com",
      "https://example.com/@scope/name@1/mod.ts http://localhost:8000/name@1.2.3/mod.ts",
      "file:///work/node_modules/@sofa/cli/mod.ts postgres://ada@host:5432/db",
      "http://host:8081 and http://[::1]:80 are run by ada@example.com",
      "club.User.password: the writer has no such field",
      'docker run -u 1000:1000 up --password --verbose --token "$TOKEN" --secret {{ secret }}',
      "Unknown option --password for sofa migrate",
      'toString() { return "token=" + token; }',
    ]
  ) equal(redact(text), text);
});

Deno.test("redacted JSON is still JSON", () => {
  const value = { a: "http://host:80", b: 'x://a:b"c\\@host\nada@host', c: "?password=a\\" };
  deepEqual(JSON.parse(redact(JSON.stringify(value))).c, "?password=***");
  const quoted = {
    a: "token=",
    b: 'x --token "s3 cret" password="s3 cret" -u "a:s3cret"',
    c: "--token ",
  };
  doesNotMatch(JSON.parse(redact(JSON.stringify(quoted))).b, /s3|cret/);
  deepEqual(Object.keys(JSON.parse(redact(JSON.stringify(quoted, null, 2)))), ["a", "b", "c"]);
  const masked = JSON.stringify({ text: 'run: "x://********@host --password=******"' });
  equal(redact(masked), masked);
  const url = { url: 'https://a:s3"cret\\@host\nada@host' };
  deepEqual(JSON.parse(redact(JSON.stringify(url))), { url: "https://***@host\nada@host" });
});

Deno.test("a code frame hides a secret, and still points at its word", () => {
  const text = 'schemas: ["https://ada:s3cret@host", extra, { password: s3cret }]';
  const at = { source: { path: "sofa.yaml", text }, offset: text.indexOf("extra"), length: 5 };
  const [, , line, carets] = formatDiagnostic(diagnostic("error", "No", { at })).split("\n");
  equal(line, '  1 | schemas: ["https://**********@host", extra, { password: *******}]');
  equal(carets.indexOf("^^^^^"), line.indexOf("extra"));
  doesNotMatch(quote(`https://ada:${"s3cret".repeat(100)}@host`), /s3cret/);
});
