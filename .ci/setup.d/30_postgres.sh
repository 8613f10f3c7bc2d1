# A PostgreSQL server of this run's own, on a free loopback port. See tests/support/postgres.ts.
compgen -G '/usr/lib/postgresql/*/bin/initdb' >/dev/null || debian postgresql
postgres_server="$(deno eval '
  import { startServer } from "./tests/support/postgres.ts";
  const { port, folder } = startServer();
  console.log(`${port} ${folder}`);
')"
export SOFA_POSTGRES_PORT="${postgres_server%% *}"
at_exit+=("deno eval 'import { stopServer } from \"./tests/support/postgres.ts\"; stopServer(Deno.args[0])' $(printf %q "${postgres_server#* }")")
