import type { Health } from "@api/health_pb";
import { PAGE_SIZE, allPages, api } from "../../api/client";
import { foldName, toolOf } from "../../api/directory";
import { useQuery } from "../../api/use_query";
import { Bar } from "../../charts/bars";
import { formatLifeLeft } from "../../format/health";
import { numberOr } from "../../format/numbers";
import { isDown } from "../../format/states";
import { linkHere, replaceParams, useRoute } from "../../route";
import { Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { type Column, Table } from "../../ui/table";
import { useTicks } from "../../ui/use_ticks";
import { HealthPanel, formatScore } from "./health_panel";
import { Worklist } from "./worklist";

const COLUMNS: Column<Health>[] = [
  { heading: "Entity", cell: ({ entity }) => <a href={linkHere({ entity })}>{entity}</a> },
  { heading: "", cell: ({ score }) => score !== undefined && <Bar share={score / 100} /> },
  {
    heading: "Score",
    kind: "number",
    cell: ({ score, stale }) => `${stale ? "stale, " : ""}${numberOr(score, "none", formatScore)}`,
  },
  { heading: "Life left", kind: "number", cell: formatLifeLeft },
];

const FIRST_ROWS = 20;

/**
 * The worst first, then those with no score by their life left. `down` says which of the first are
 * down: the page does not open on one of those, since an entity that is being renewed has no outlook.
 */
async function loadHealths(signal: AbortSignal) {
  const pages = await allPages((pageToken) =>
    api.health.listHealth({ pageSize: PAGE_SIZE, pageToken }, { signal }),
  );
  const rank = ({ score, remainingLifeLowHours }: Health) =>
    score ?? 101 + (remainingLifeLowHours ?? Number.MAX_VALUE);
  const healths = pages.flatMap((page) => page.healths).sort((a, b) => rank(a) - rank(b));
  const entities = healths
    .slice(0, FIRST_ROWS)
    .filter(({ ageHours }) => ageHours !== undefined)
    .map(({ entity }) => entity);
  const statuses = entities.length
    ? (await api.history.listStatuses({ entities }, { signal })).statuses
    : [];
  const down = statuses.filter(({ current }) => isDown(current?.state));
  return { healths, down: new Set(down.map(({ entity }) => entity)) };
}

/** The named entity; for a tool with no health of its own, its worst module. */
function subjectOf(healths: Health[], name: string): string {
  const own = healths.find(({ entity }) => foldName(entity) === foldName(name));
  return (
    (own ?? healths.find(({ entity }) => foldName(toolOf(entity)) === foldName(name)))?.entity ??
    name
  );
}

export function MaintenancePage() {
  const { params } = useRoute();
  const search = params.get("q") ?? "";
  const version = useTicks(30_000);
  const query = useQuery(loadHealths, [], version);
  const isSought = ({ entity }: { entity: string }) => foldName(entity).includes(foldName(search));
  return (
    <>
      <div class="toolbar">
        <h1>Maintenance</h1>
        <input
          type="search"
          aria-label="Search"
          placeholder="Search entities"
          value={search}
          onInput={(event) => replaceParams({ q: event.currentTarget.value })}
        />
      </div>
      <Worklist isSought={isSought} version={version} />
      <Loaded query={query}>
        {({ healths, down }) => {
          if (healths.length === 0) {
            return (
              <Empty>
                No entity has readings. Send some, or load them with{" "}
                <code>fabtrack health import</code>.
              </Empty>
            );
          }
          const sought = healths.filter(isSought);
          const named = params.get("entity");
          const subject = named
            ? subjectOf(healths, named)
            : (sought.find(({ entity }) => !down.has(entity)) ?? sought[0])?.entity;
          return (
            <div class="sidebar">
              <Panel title="Health, worst first">
                <Table
                  label="Health"
                  rows={sought}
                  columns={COLUMNS}
                  firstRows={FIRST_ROWS}
                  rowKey={({ entity }) => entity}
                  isCurrent={({ entity }) => entity === subject}
                />
              </Panel>
              {subject && <HealthPanel entity={subject} version={version} />}
            </div>
          );
        }}
      </Loaded>
    </>
  );
}
