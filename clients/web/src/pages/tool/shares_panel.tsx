import { BasicState, Warning_Kind } from "@api/common_pb";
import { Bucket, type Report } from "@api/metrics_pb";
import { allPages, api } from "../../api/client";
import { nowMs, plantHasShifts } from "../../api/session";
import { useQuery } from "../../api/use_query";
import { formatNumber, formatShare, numberOr } from "../../format/numbers";
import { stateClass, styleOf } from "../../format/states";
import { toMs } from "../../format/time";
import { DAY_MS } from "../../format/zone";
import { type PeriodChoice, periodParams, requestPeriod, spanOf } from "../../period";
import { chosen, linkHere, setParams, useRoute } from "../../route";
import { useStore } from "../../store";
import { Doubts, Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { Select } from "../../ui/select";
import { StateLegend } from "../../ui/state_badge";
import { type Column, Table } from "../../ui/table";

const DIVISIONS = [
  { id: "week", name: "Week", by: Bucket.WEEK, days: 91 },
  { id: "day", name: "Day", by: Bucket.DAY, days: 14 },
  { id: "month", name: "Month", by: Bucket.MONTH, days: 365 },
  { id: "shift", name: "Shift", by: Bucket.SHIFT, days: 7 },
] as const;

const STATE_HOURS = [
  [BasicState.PRD, "productiveHours"],
  [BasicState.SBY, "standbyHours"],
  [BasicState.ENG, "engineeringHours"],
  [BasicState.SDT, "scheduledDownHours"],
  [BasicState.UDT, "unscheduledDownHours"],
  [BasicState.NST, "nonscheduledHours"],
] as const;

function Shares({ report: { quantities } }: { report: Report }) {
  const total = quantities?.totalHours;
  if (!total) return <span class="muted">untracked</span>;
  return (
    <span class="shares">
      {STATE_HOURS.map(([state, field]) => {
        const hours = quantities[field] ?? 0;
        const share = hours / total;
        const { id, name } = styleOf(state);
        return (
          hours > 0 && (
            <span
              key={id}
              class={stateClass(state)}
              style={{ width: `${100 * share}%` }}
              title={`${name}: ${formatNumber(hours)} h, ${formatShare(share)}`}
            >
              {share >= 0.04 && id} {share >= 0.07 && `${Math.round(100 * share)}%`}
            </span>
          )
        );
      })}
    </span>
  );
}

function bucketLink({ bucket, period }: Report) {
  if (!period?.from) return bucket;
  return (
    <a
      href={linkHere(
        periodParams({ fromMs: toMs(period.from), toMs: period.to && toMs(period.to) }),
      )}
    >
      {bucket}
    </a>
  );
}

const COLUMNS: Column<Report>[] = [
  { heading: "When", kind: "tight", cell: bucketLink },
  { heading: "Share of total time", cell: (report) => <Shares report={report} /> },
  {
    heading: "Total (h)",
    kind: "number",
    cell: ({ quantities }) => formatNumber(quantities?.totalHours ?? 0),
  },
  {
    heading: "Total uptime (%)",
    kind: "number",
    cell: ({ metrics }) => numberOr(metrics?.totalUptimePct?.value, "untracked"),
  },
  {
    heading: "Failures",
    kind: "number",
    cell: ({ quantities }) => String(quantities?.failures ?? 0),
  },
];

/** The table shows untracked time itself, and one bucket's warning stands for the others like it. */
function latestOfEachKind(reports: Report[]): string[] {
  const texts = new Map<Warning_Kind, string>();
  for (const { bucket, warnings } of reports) {
    for (const { kind, message } of warnings) {
      if (kind === Warning_Kind.MUCH_UNTRACKED || texts.has(kind)) continue;
      texts.set(kind, `${bucket}: ${message}`);
    }
  }
  return [...texts.values()];
}

interface Props {
  entity: string;
  period: PeriodChoice;
  version: number;
}

/** Looks back from the period's end, further than the period does, to show what is usual. */
export function SharesPanel({ entity, period, version }: Props) {
  const { id, by, days } = chosen(DIVISIONS, useRoute().params.get("by"));
  const hasShifts = useStore(plantHasShifts);
  const query = useQuery(
    async (signal) => {
      const endMs = spanOf(period).toMs;
      const past = endMs < nowMs() && !("last" in period);
      const lookBack = past ? { fromMs: endMs - days * DAY_MS, toMs: endMs } : { last: `${days}d` };
      const request = { entities: [entity], period: requestPeriod(lookBack), by };
      const pages = await allPages((pageToken) =>
        api.metrics.listReports({ ...request, pageToken }, { signal }),
      );
      const reports = pages.flatMap((page) => page.reports);
      const first = reports.findIndex(({ quantities }) => quantities?.totalHours);
      return {
        reports: first < 0 ? [] : reports.slice(first).reverse(),
        warnings: pages.flatMap((page) => page.warnings),
      };
    },
    [entity, period, id],
    version,
  );
  const options = DIVISIONS.filter((division) => hasShifts || division.by !== Bucket.SHIFT);
  return (
    <Panel
      title="State shares"
      actions={
        <Select label="By" value={id} options={options} onChange={(by) => setParams({ by })} />
      }
    >
      <Loaded query={query}>
        {({ reports, warnings }) =>
          reports.length === 0 ? (
            <Empty>Nothing was tracked in the {days} days up to the period's end.</Empty>
          ) : (
            <>
              <Doubts doubts={[...warnings, ...latestOfEachKind(reports)]} />
              <div class="share-table">
                <Table label="State shares" rows={reports} columns={COLUMNS} />
              </div>
              <StateLegend />
              <p class="muted">
                The {days} days up to the period's end, so the first and last {id} may be partial.
              </p>
            </>
          )
        }
      </Loaded>
    </Panel>
  );
}
