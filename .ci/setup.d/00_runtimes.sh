# Deno, Bun and Node, in the versions that the project is tested on.
npm install --silent --no-save --prefix .cache/runtimes deno@2.9.6 bun@1.5.0
mkdir -p .cache/bin
# Deno's own launcher would start Node.js for each of the tests' many processes.
ln -sf "$(.cache/runtimes/node_modules/.bin/deno eval 'console.log(Deno.execPath())')" .cache/bin/deno
ln -sf "$(readlink -f .cache/runtimes/node_modules/.bin/bun)" .cache/bin/bun
# The oldest Node that SOFA runs on, and a newer one. The "node" on the PATH stays the machine's.
for version in 22.18.0 24.21.0; do
  name="node${version%%.*}"
  npm install --silent --no-save --prefix ".cache/$name" "node@$version"
  ln -sf "$(readlink -f ".cache/$name/node_modules/.bin/node")" ".cache/bin/$name"
done
export PATH="$PWD/.cache/bin:$PATH"
deno install --quiet --frozen
