schemas:
  - schemas/
generators:
  - path: generators/pojo # templates with no code in them
    options:
      delimiters: { open: "«", close: "»" } # Java's generics need < and >
    templates:
      folder: "generated/{{namespace | replace('.', '/')}}"
      filename: "{{name}}.java"
