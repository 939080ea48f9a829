import { CalendarService } from "@api/calendar_pb";
import { CorrectionService } from "@api/correction_pb";
import { HealthService } from "@api/health_pb";
import { HistoryService } from "@api/history_pb";
import { JobService } from "@api/job_pb";
import { MaintenanceService } from "@api/maintenance_pb";
import { MetricsService } from "@api/metrics_pb";
import { PlantService } from "@api/plant_pb";
import { ReliabilityService } from "@api/reliability_pb";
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

const transport = createConnectTransport({ baseUrl: ".", interceptors: [authorize] });

export const api = {
  calendar: createClient(CalendarService, transport),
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
