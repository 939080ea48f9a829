import { CalendarService } from "@api/calendar_pb";
import { ClusterService } from "@api/cluster_pb";
import { CorrectionService } from "@api/correction_pb";
import { HealthService } from "@api/health_pb";
import { HistoryService } from "@api/history_pb";
import { JobService } from "@api/job_pb";
import { MaintenanceService } from "@api/maintenance_pb";
import { MetricsService } from "@api/metrics_pb";
import { PlantService } from "@api/plant_pb";
import { ReliabilityService } from "@api/reliability_pb";
import {
  type DescMessage,
  type MessageShape,
  create,
  equals,
  toJsonString,
} from "@bufbuild/protobuf";
import { ConnectError, type Interceptor, createClient } from "@connectrpc/connect";
import { createConnectTransport } from "@connectrpc/connect-web";
import { Store } from "../store";

const TOKEN_KEY = "fabtrack.token";

/** The caller's token, or "". It is forgotten when the tab closes. */
export const token = new Store(sessionStorage.getItem(TOKEN_KEY) ?? "");
token.subscribe(() => sessionStorage.setItem(TOKEN_KEY, token.value));

const authorize: Interceptor = (next) => (request) => {
  if (token.value) request.header.set("Authorization", `Bearer ${token.value}`);
  return next(request);
};

/** Set while the node has no quorum. It then answers from what it has, and a banner says so. */
export const staleReads = new Store(false);

const allowStaleReads: Interceptor = (next) => (request) => {
  if (staleReads.value) request.header.set("Fabtrack-Stale-Read", "true");
  return next(request);
};

let unanswered: { text: string; requestId: string } | undefined;

/**
 * A write that failed may have been stored all the same. If the user sends it again unchanged, it
 * has the same id, and so is stored once.
 */
const identifyWrites: Interceptor = (next) => async (request) => {
  if (request.stream || !("requestId" in request.message)) return next(request);
  const text = toJsonString(request.method.input, request.message);
  // Browsers offer randomUUID only on HTTPS and loopback.
  const randomId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
  const requestId = unanswered?.text === text ? unanswered.requestId : randomId();
  unanswered = { text, requestId };
  const message = { ...request.message, requestId };
  const response = await next({ ...request, message });
  unanswered = undefined;
  return response;
};

/** Proxies cut a connection that is quiet, most of them after 30 or 60 seconds. */
const HEARTBEAT_MS = 15_000;

async function* withoutHeartbeats<Schema extends DescMessage>(
  schema: Schema,
  messages: AsyncIterable<MessageShape<Schema>>,
) {
  const heartbeat = create(schema);
  for await (const message of messages) if (!equals(schema, message, heartbeat)) yield message;
}

/** Asks each stream for heartbeats, which are empty messages, and keeps them from the pages. */
const keepStreamsOpen: Interceptor = (next) => async (request) => {
  if (request.stream) request.header.set("Fabtrack-Heartbeat-Ms", `${HEARTBEAT_MS}`);
  const response = await next(request);
  if (!response.stream) return response;
  return { ...response, message: withoutHeartbeats(response.method.output, response.message) };
};

const transport = createConnectTransport({
  baseUrl: ".",
  interceptors: [authorize, allowStaleReads, identifyWrites, keepStreamsOpen],
});

export const api = {
  calendar: createClient(CalendarService, transport),
  cluster: createClient(ClusterService, transport),
  corrections: createClient(CorrectionService, transport),
  health: createClient(HealthService, transport),
  history: createClient(HistoryService, transport),
  jobs: createClient(JobService, transport),
  maintenance: createClient(MaintenanceService, transport),
  metrics: createClient(MetricsService, transport),
  plant: createClient(PlantService, transport),
  reliability: createClient(ReliabilityService, transport),
};

/** The largest page that any list gives. Lists with a lower limit cut it down themselves. */
export const PAGE_SIZE = 10_000;

/** Follows a list to its last page. */
export async function allPages<Page extends { nextPageToken: string }>(
  fetchPage: (pageToken: string) => Promise<Page>,
): Promise<[Page, ...Page[]]> {
  let page = await fetchPage("");
  const pages: [Page, ...Page[]] = [page];
  while (page.nextPageToken) {
    page = await fetchPage(page.nextPageToken);
    pages.push(page);
  }
  return pages;
}

/** What went wrong, for a person. */
export function explain(error: unknown): string {
  if (!(error instanceof ConnectError)) return error instanceof Error ? error.message : `${error}`;
  // This is how fetch reports a failure of the network.
  return error.cause instanceof TypeError ? "The daemon cannot be reached." : error.rawMessage;
}
