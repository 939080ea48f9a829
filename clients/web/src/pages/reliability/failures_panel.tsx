import { type Failure, FailureKind } from "@api/reliability_pb";
import { PAGE_SIZE, allPages, api } from "../../api/client";
import { shortName } from "../../api/directory";
import { useQuery } from "../../api/use_query";
import { downloadCsv } from "../../format/csv";
import { formatNumber } from "../../format/numbers";
import { formatExact, formatSecond, toMs } from "../../format/time";
import { HOUR_MS } from "../../format/zone";
import { periodParams } from "../../period";
import { link } from "../../route";
import { Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";
import { type Selection, requestFor } from "./selection";

const INTERRUPTED: Record<FailureKind, string> = {
  [FailureKind.UNSPECIFIED]: "no uptime",
  [FailureKind.UPTIME]: "uptime",
  [FailureKind.PRODUCTIVE]: "production",
};

const startMs = ({ start }: Failure) => (start ? toMs(start) : 0);
const yesNo = (flag: boolean) => (flag ? "yes" : "no");

/** To the tool's timeline, with some time on either side of the failure. */
function timelineLink(failure: Failure): string {
  const margin = Math.max(failure.hours, 1) * HOUR_MS;
  const period = {
    fromMs: startMs(failure) - margin,
    toMs: failure.end && toMs(failure.end) + margin,
  };
  return link("tool", { entity: failure.entity, ...periodParams(period) });
}

const COLUMNS: Column<Failure>[] = [
  {
    heading: "Start",
    kind: "tight",
    cell: (failure) => <a href={timelineLink(failure)}>{formatSecond(failure.start)}</a>,
  },
  { heading: "Entity", kind: "tight", cell: ({ entity }) => entity },
  {
    heading: "Hours",
    kind: "number",
    cell: ({ hours, end }) => `${end ? "" : "open, "}${formatNumber(hours)}`,
  },
  { heading: "Interrupted", cell: ({ during }) => INTERRUPTED[during] },
  { heading: "Equipment-related", cell: ({ equipmentRelated }) => yesNo(equipmentRelated) },
  {
    heading: "Culprits",
    cell: ({ culprits }) => culprits.map(({ entity }) => shortName(entity)).join(", "),
  },
  { heading: "Reason", cell: ({ reason }) => reason },
];

function exportFailures(failures: Failure[]): void {
  downloadCsv("failures", [
    ["entity", "start", "end", "hours", "interrupted", "equipment_related", "culprits", "reason"],
    ...failures.map(({ entity, start, end, hours, during, equipmentRelated, culprits, reason }) => [
      entity,
      formatExact(start),
      formatExact(end),
      hours,
      INTERRUPTED[during],
      yesNo(equipmentRelated),
      culprits.map((culprit) => culprit.entity).join(" "),
      reason,
    ]),
  ]);
}

export function FailuresPanel({ selection }: { selection: Selection }) {
  const query = useQuery(
    async (signal) => {
      const request = { ...requestFor(selection), pageSize: PAGE_SIZE };
      const pages = await allPages((pageToken) =>
        api.reliability.listFailures({ ...request, pageToken }, { signal }),
      );
      return pages.flatMap((page) => page.failures).sort((a, b) => startMs(b) - startMs(a));
    },
    [selection],
  );
  const failures = query.data ?? [];
  const exportButton = (
    <button type="button" disabled={failures.length === 0} onClick={() => exportFailures(failures)}>
      Export CSV
    </button>
  );
  return (
    <Panel title="Failures" actions={exportButton}>
      <Loaded query={query}>
        {() =>
          failures.length === 0 ? (
            <Empty>No failures in this period.</Empty>
          ) : (
            <Table label="Failures" rows={failures} columns={COLUMNS} firstRows={20} />
          )
        }
      </Loaded>
    </Panel>
  );
}
