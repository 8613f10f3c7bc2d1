schemas:
  - schemas/
roots: [shop.Customer] # a root, although Order refers to it
values:
  packageName: com.acme.shop
generators:
  - path: java # a built-in
    templates:
      namespace: "{{packageName}}"
  - path: generators/summary # a folder of templates
    templates:
      filename: "{{name | toSnakeCase}}.md"
