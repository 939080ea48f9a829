import { type CrewLoad, type PlannedPm, PlannedPm_State as State } from "@api/calendar_pb";
import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { useState } from "preact/hooks";
import { PAGE_SIZE, allPages, api } from "../../api/client";
import { foldName } from "../../api/directory";
import { nowMs } from "../../api/session";
import { useQuery } from "../../api/use_query";
import { Gantt, type GanttRow, rowsByEntity } from "../../charts/gantt";
import type { GanttTask } from "../../charts/gantt_layout";
import { formatWeekdayMinute, toMs } from "../../format/time";
import { HOUR_MS } from "../../format/zone";
import { chosen, replaceParams, setParams, useRoute } from "../../route";
import { Doubts, Empty, Loaded } from "../../ui/notices";
import { Panel } from "../../ui/panel";
import { Select } from "../../ui/select";
import { useTicks } from "../../ui/use_ticks";
import { CrewLoadChart, LOAD_LEGEND } from "./crew_load";
import { dayScale, dayStart, weekends } from "./days";
import { PmPanel, stateOf, titleOf } from "./pm_panel";

const LENGTHS = [
  { id: "1w", name: "Week", days: 7 },
  { id: "2d", name: "2 days", days: 2 },
  { id: "2w", name: "2 weeks", days: 14 },
  { id: "4w", name: "4 weeks", days: 28 },
] as const;

const GROUPINGS = [
  { id: "tool", name: "Tool" },
  { id: "crew", name: "Crew" },
] as const;

const LEGEND = {
  planned: "Planned",
  fixed: "Pinned, accepted or under way",
  expected: "Only expected",
  "too-late": "Overdue",
  window: "Window for its start",
};

const msOf = (time: Timestamp | undefined) => (time ? toMs(time) : 0);

async function loadCalendar(days: number, signal: AbortSignal) {
  // The last day is shown whole.
  const to = dayStart(nowMs(), days + 1);
  const selection = { next: { seconds: BigInt(Math.floor((to - nowMs()) / 1000)) } };
  const pages = await allPages((pageToken) =>
    api.calendar.listPlannedPms({ selection, pageSize: PAGE_SIZE, pageToken }, { signal }),
  );
  const { now, crews, shortages } = pages[0];
  // The crews' loads start with the present hour.
  const span = { from: msOf(crews[0]?.start ?? now), to };
  return { pms: pages.flatMap((page) => page.pms), crews, shortages, span };
}

type Calendar = Awaited<ReturnType<typeof loadCalendar>>;

function lookOf({ state, overdue }: PlannedPm): string {
  if (overdue) return "too-late";
  if (state === State.EXPECTED) return "expected";
  return state === State.PLANNED ? "planned" : "fixed";
}

function taskOf(pm: PlannedPm, caption: string): GanttTask {
  return {
    id: pm.id,
    caption,
    label: `${titleOf(pm)}, ${formatWeekdayMinute(pm.start)}, ${stateOf(pm)}: ${pm.reason}`,
    from: msOf(pm.start),
    to: msOf(pm.end),
    window: { from: msOf(pm.earliest), to: msOf(pm.latest) },
    look: lookOf(pm),
  };
}

function rowsByCrew(pms: PlannedPm[], crews: CrewLoad[], hours: number): GanttRow[] {
  const tasksOf = (crew: string) =>
    pms
      .filter((pm) => foldName(pm.crew) === foldName(crew))
      .map((pm) => taskOf(pm, `${pm.entity} ${pm.pmClass}`));
  const rows: GanttRow[] = crews.map((load) => ({
    name: load.crew,
    tasks: tasksOf(load.crew),
    header: <CrewLoadChart load={load} hours={hours} />,
  }));
  const others = tasksOf("");
  return others.length ? [...rows, { name: "(no crew)", tasks: others }] : rows;
}

function CalendarView({ calendar, onChange }: { calendar: Calendar; onChange: () => void }) {
  const { params } = useRoute();
  const { crews, shortages, span } = calendar;
  const search = foldName(params.get("q") ?? "");
  const pms = calendar.pms.filter(({ entity }) => foldName(entity).includes(search));
  const pm = calendar.pms.find(({ id }) => id === params.get("pm"));
  const byCrew = chosen(GROUPINGS, params.get("by")).id === "crew";
  const rows = byCrew
    ? rowsByCrew(pms, crews, (span.to - span.from) / HOUR_MS)
    : rowsByEntity(pms, (one) => taskOf(one, one.pmClass || "PM"));
  return (
    <>
      <Doubts doubts={shortages} />
      <Panel
        title="PMs ahead"
        actions={
          pms.length > 0 && (
            <span class="muted">Choose a PM to see why it is there, or to pin it.</span>
          )
        }
      >
        {pms.length === 0 ? (
          <Empty>No PM falls in this time.</Empty>
        ) : (
          <Gantt
            label="PM calendar"
            scaleFor={(maxTicks) => dayScale(span, maxTicks)}
            shaded={weekends(span)}
            legend={byCrew ? { ...LEGEND, ...LOAD_LEGEND } : LEGEND}
            rows={rows}
            chosenId={pm?.id}
            onChoose={(id) => setParams({ pm: id })}
          />
        )}
      </Panel>
      {pm && (
        <PmPanel key={pm.id} pm={pm} onChange={onChange} onClose={() => setParams({ pm: "" })} />
      )}
    </>
  );
}

export function CalendarPage() {
  const { params } = useRoute();
  const { id, days } = chosen(LENGTHS, params.get("next"));
  const [changes, setChanges] = useState(0);
  const version = changes + useTicks(30_000);
  const query = useQuery((signal) => loadCalendar(days, signal), [days], version);
  return (
    <>
      <div class="toolbar">
        <h1>Calendar</h1>
        <Select
          label="Next"
          value={id}
          options={LENGTHS}
          onChange={(next) => setParams({ next })}
        />
        <Select
          label="By"
          value={chosen(GROUPINGS, params.get("by")).id}
          options={GROUPINGS}
          onChange={(by) => setParams({ by })}
        />
        <input
          type="search"
          aria-label="Search"
          placeholder="Search entities"
          value={params.get("q") ?? ""}
          onInput={(event) => replaceParams({ q: event.currentTarget.value })}
        />
      </div>
      <Loaded query={query}>
        {(calendar) => (
          <CalendarView calendar={calendar} onChange={() => setChanges((count) => count + 1)} />
        )}
      </Loaded>
    </>
  );
}
