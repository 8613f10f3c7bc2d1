# Deno and Bun, in the versions that the project is tested on.
npm install --silent --no-save --prefix .cache/runtimes deno@2.9.6 bun@1.5.0
mkdir -p .cache/bin
# Deno's own launcher would start Node.js for each of the tests' many processes.
ln -sf "$(.cache/runtimes/node_modules/.bin/deno eval 'console.log(Deno.execPath())')" .cache/bin/deno
ln -sf "$(readlink -f .cache/runtimes/node_modules/.bin/bun)" .cache/bin/bun
export PATH="$PWD/.cache/bin:$PATH"
deno install --quiet --frozen
