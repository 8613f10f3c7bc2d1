// A stand-in for JSR on a loopback port. It takes what `deno publish` uploads, and serves it.
// It is a process of its own, since tests wait for their programs synchronously.

import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { mustRun, Project } from "./project.ts";

/** Starts the stand-in: `using jsr = await startJsr()`. Programs find it through `jsr.env`. */
export async function startJsr() {
  const command = ["run", "-A", "--no-config", fileURLToPath(import.meta.url)];
  const server = spawn(Deno.execPath(), command, { stdio: ["ignore", "pipe", "inherit"] });
  const [port] = await once(server.stdout, "data");
  // Its files must not stay in the user's cache, under a port that may come again.
  const cache = new Project();
  const env = { JSR_URL: `http://127.0.0.1:${String(port).trim()}/`, DENO_DIR: cache.dir };
  return {
    env,
    publish(cwd: string) {
      const flags = ["--token", "none", "--allow-dirty", "--no-check", "--no-provenance"];
      mustRun([Deno.execPath(), "publish", ...flags], { cwd, env });
    },
    async [Symbol.asyncDispose]() {
      server.kill();
      await once(server, "close");
      cache[Symbol.dispose]();
    },
  };
}

function* untar(archive: Uint8Array) {
  const text = (from, to) => new TextDecoder().decode(archive.subarray(from, to)).split("\0")[0];
  for (let at = 0; archive[at];) {
    const size = parseInt(text(at + 124, at + 136), 8);
    yield [text(at, at + 100).replace(/^\.?\/?/, "/"), archive.slice(at + 512, at + 512 + size)];
    at += 512 + Math.ceil(size / 512) * 512;
  }
}

const served = new Map();

async function accept(name: string, version: string, request: Request) {
  const files = new Map(untar(gunzipSync(await request.arrayBuffer())));
  const manifest = {};
  for (const [path, bytes] of files) {
    const checksum = `sha256-${createHash("sha256").update(bytes).digest("hex")}`;
    manifest[path] = { size: bytes.length, checksum };
    served.set(`${name}/${version}${path}`, bytes);
  }
  let { exports } = JSON.parse(new TextDecoder().decode(files.get("/deno.json")));
  if (typeof exports === "string") exports = { ".": exports };
  served.set(`${name}/${version}_meta.json`, JSON.stringify({ manifest, exports }));
  served.set(`${name}/meta.json`, JSON.stringify({ latest: version, versions: { [version]: {} } }));
  return Response.json({ id: "1", status: "success", error: null });
}

function answer(request: Request) {
  const path = decodeURIComponent(new URL(request.url).pathname);
  const [, scope, name, version] =
    /^\/api\/scopes\/([^/]+)\/packages\/([^/]+)(?:\/versions\/(.+))?$/.exec(path) ?? [];
  if (request.method === "POST") return accept(`/@${scope}/${name}`, version, request);
  if (name && !version) return Response.json({ latestVersion: null });
  if (!served.has(path)) return Response.json({ code: "notFound", message: path }, { status: 404 });
  const type = path.endsWith(".json") ? "application/json" : "text/typescript";
  return new Response(served.get(path), { headers: { "content-type": type } });
}

if (import.meta.main) {
  const onListen = ({ port }) => console.log(String(port));
  Deno.serve({ hostname: "127.0.0.1", port: 0, onListen }, answer);
}
