# Mermaid, and a browser for it to draw in. It is kept out of deno.json for its many dependencies.
command -v chromium >/dev/null || debian chromium fonts-dejavu-core
npm install --silent --no-save --prefix .cache/mermaid mermaid@11.17.2
