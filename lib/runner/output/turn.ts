// Runs that write take turns. Each makes an empty file whose name says who it is, and has the turn
// if it then sees no other living run's. No name is used twice, so whoever finds the file of a dead
// run can remove it without a race.

import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { codeOf, fail } from "../../diagnostics/sofa_error.ts";
import { diskError, hashOf, namesIn, removeIfEmpty } from "./disk.ts";
import type { Places } from "./places.ts";

const CLAIM = /^(.*)\.(\w+)-(\d+)-(\d*)-\w+\.running$/;
const HEARTBEAT_MS = 2_000;
/** After this silence, a run that cannot be looked up is taken for dead. */
const SILENCE_MS = 30_000;

/** The variable in which hooks hand down the turns of the runs that wait for them. */
export const TURNS = "SOFA_TURNS";

/** The right to write. */
export interface Turn {
  /** The value of {@link TURNS} for this run's hooks. */
  readonly lineage: string;
  end(): void;
}

/** Whether a run has the turn, or died with it. */
export function isTaken(places: Places): boolean {
  return claimsIn(places).length > 0;
}

/** Waits until no other run of the config writes. `onWait` is told once if that takes long. */
export async function takeTurn(places: Places, onWait?: (pid: number) => void): Promise<Turn> {
  const host = hostOf();
  const who = `${places.name}.${host}-${process.pid}-${startOf(process.pid) ?? ""}`;
  const above = process.env[TURNS] ?? "";

  for (let attempt = 0;; attempt++) {
    const name = `${who}-${Math.random().toString(36).slice(2, 10)}.running`;
    const path = join(places.own, name);
    const rivalOf = () =>
      claimsIn(places).find((claim) => claim !== name && isAlive(claim, places, host));
    let rival = rivalOf();
    if (!rival && claim(path, places)) {
      rival = rivalOf();
      if (!rival) return hold(path, places, `${above}/${name}`);
      rmSync(path, { force: true });
    }
    if (rival && above.split("/").includes(rival)) {
      fail("A hook runs the config that it belongs to", { hint: "Each would wait for the other." });
    }
    if (rival && attempt === 20) onWait?.(Number(CLAIM.exec(rival)![3]));
    await new Promise((resolve) => setTimeout(resolve, 20 + 60 * Math.random()));
  }
}

function claim(path: string, { own }: Places): boolean {
  try {
    mkdirSync(own, { recursive: true });
  } catch (error) {
    throw diskError("make the folder", own, error);
  }
  try {
    writeFileSync(path, "");
    return true;
  } catch (error) {
    // A run that ended has just removed the empty folder.
    if (codeOf(error) === "ENOENT") return false;
    removeIfEmpty(own);
    throw diskError("write in", own, error);
  }
}

function hold(path: string, { own }: Places, lineage: string): Turn {
  const heartbeat = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // A hook has removed the folder.
    }
  }, HEARTBEAT_MS);
  heartbeat.unref?.();
  return {
    lineage,
    end() {
      clearInterval(heartbeat);
      rmSync(path, { force: true });
      removeIfEmpty(own);
    },
  };
}

function claimsIn({ own, name }: Places): string[] {
  return namesIn(own).filter((file) => CLAIM.exec(file)?.[1] === name);
}

/** Also removes the claim if its run is dead. */
function isAlive(claim: string, { own }: Places, ownHost: string): boolean {
  const [, , host, pid, start] = CLAIM.exec(claim)!;
  const path = join(own, claim);
  const beats = () =>
    Math.abs(Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0)) < SILENCE_MS;
  const isHere = host === ownHost;
  const started = isHere && start ? startOf(Number(pid)) : undefined;
  const alive = started === undefined
    ? (!isHere || exists(Number(pid))) && beats()
    : started === start;
  if (!alive) rmSync(path, { force: true });
  return alive;
}

function hostOf(): string {
  try {
    return hashOf(hostname()).slice(0, 8);
  } catch {
    // Deno may withhold the name. Then this run is judged by its heartbeat, as if from elsewhere.
    return Math.random().toString(36).slice(2, 10);
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** When a process started, which tells it from a later one with its number. Only Linux says. */
function startOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, "latin1");
    const fields = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  } catch {
    return undefined;
  }
}
