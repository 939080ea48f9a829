// Whether the daemon answers and lets us in. Only `probe` decides that, so that one failed call
// cannot leave the banners at odds with each other.

import type { GetClusterResponse } from "@api/cluster_pb";
import { Code, ConnectError } from "@connectrpc/connect";
import { toMs } from "../format/time";
import { plantZone } from "../format/zone";
import { Store } from "../store";
import { api, staleReads, token } from "./client";

export type Session =
  | { state: "starting" | "online" }
  /** `lastHeardMs` is absent if the daemon has not answered since the page was opened. */
  | { state: "offline"; lastHeardMs?: number }
  | { state: "signed-out"; problem: string };

const PROBE_TIMEOUT_MS = 10_000;
const ONLINE_PROBE_MS = 15_000;
const CLUSTER_PROBE_MS = 2_000;
const OFFLINE_PROBE_MS = 1_000;

export const session = new Store<Session>({ state: "starting" });
/** Rises whenever the daemon is back, as all that was read before may be out of date. */
export const reconnections = new Store(0);
export const plantHasShifts = new Store(false);
/** The cluster as the daemon last described it. It is undefined for a single daemon. */
export const cluster = new Store<GetClusterResponse | undefined>(undefined);

staleReads.subscribe(() => reconnections.set(reconnections.value + 1));

let clockOffsetMs = 0;
let lastHeardMs: number | undefined;
let latestProbe = 0;
let timer: number | undefined;

/** The daemon's clock. The browser's may be wrong, which would falsify every time in state. */
export const nowMs = (): number => Date.now() + clockOffsetMs;

async function ask(): Promise<Session> {
  const options = { timeoutMs: PROBE_TIMEOUT_MS };
  try {
    const seen = await api.cluster.getCluster({}, options);
    cluster.set(seen.name ? seen : undefined);
    staleReads.set(seen.name !== "" && !seen.quorum);
    const { plant } = await api.plant.getPlant({ pageSize: 1 }, options);
    const { now } = await api.history.listStatuses({ pageSize: 1 }, options);
    if (now) clockOffsetMs = toMs(now) - Date.now();
    lastHeardMs = nowMs();
    plantZone.set(plant?.timezone || "UTC");
    plantHasShifts.set(!!plant?.shifts.length);
    return { state: "online" };
  } catch (error) {
    const { code, rawMessage } = ConnectError.from(error);
    if (code === Code.PermissionDenied) return { state: "signed-out", problem: rawMessage };
    if (code !== Code.Unauthenticated) return { state: "offline", lastHeardMs };
    return { state: "signed-out", problem: token.value && "The daemon does not know this token." };
  }
}

/** Checks the session now, and goes on doing so. */
export async function probe(): Promise<void> {
  clearTimeout(timer);
  const thisProbe = ++latestProbe;
  const found = await ask();
  if (thisProbe !== latestProbe) return;

  const before = session.value.state;
  if (found.state !== before || found.state === "signed-out") session.set(found);
  if (before === "offline" && found.state === "online") reconnections.set(reconnections.value + 1);
  if (found.state === "signed-out") return;
  const onlineMs = cluster.value ? CLUSTER_PROBE_MS : ONLINE_PROBE_MS;
  timer = setTimeout(probe, found.state === "online" ? onlineMs : OFFLINE_PROBE_MS);
}

/** Signs in with a token, or out with "". */
export function changeToken(text: string): Promise<void> {
  token.set(text);
  return probe();
}
